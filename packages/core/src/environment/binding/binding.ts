import { UsageError, VernalError } from '../../support/errors/vernal-error.js';
import { ConfigLimitError, InvalidPropertyError } from '../errors.js';
import { MAX_DEPTH } from '../limits.js';
import { isIndex } from '../property-name.js';
import { shapeOf, type PropertyType, type Shape } from '../property-type.js';
import { PropertyPathView } from '../sources/property-path-view.js';
import { VariablesPropertySource, type PropertySource } from '../sources/property-source.js';
import { BindingLimiter } from './binding-limiter.js';
import { convert, invalid, rejectedByUserCode } from './conversion.js';
import { fieldsOf, type Field } from './fields.js';
import { mapEntries, type AlteredMapKey } from './map-entries.js';
import { ResolvedValue } from './resolved-value.js';

/** Receives each step of a binding, so that the caller can find the keys that no field reads. */
export interface BindingObserver {
  /** Called before the fields of an object are bound. */
  onObject(view: PropertyPathView, instance: object, fields: readonly Field[]): void;
  /** Called for a scalar or a list. Keys below it are not read, except for the indexes of a list. */
  onLeaf(view: PropertyPathView, kind: 'scalar' | 'list'): void;
  /** Called when a field, or a value nested in it, could not be bound. */
  onFailure(instance: object, field: Field): void;
  onAlteredMapKey(key: AlteredMapKey): void;
  /** Whether a single value at the path of a map or an object is skipped instead of being an error. */
  ignoresValueOfGroup(view: PropertyPathView): boolean;
}

/** Limits the report when every item of a long list has the same mistake. */
const MAX_PROBLEMS = 100;

type ObjectShape = Extract<Shape, { kind: 'object' }>;

/** Reads typed values from property sources. It continues after a problem, so that one pass reports all problems. */
export class Binding {
  readonly problems: Error[] = [];
  readonly root: PropertyPathView;
  /** A limit was reached, so the rest was left unbound. */
  stopped = false;
  readonly #limiter = new BindingLimiter();
  /** The classes being bound, outermost first. */
  readonly #classes: object[] = [];

  constructor(
    readonly sources: readonly PropertySource[],
    private readonly observer?: BindingObserver,
  ) {
    this.root = PropertyPathView.root(sources);
  }

  /**
   * Returns the value at a path, or `undefined` if no source sets it. Maps and objects start as a copy of `initial`.
   */
  bind(view: PropertyPathView, type: PropertyType, initial?: unknown): unknown {
    if (this.stopped) return undefined;
    const shape = shapeOf(type);
    try {
      if (shape.kind === 'list') return this.#bindList(view, shape);
      if (shape.kind === 'map') return this.#bindMap(view, shape.item, initial) ?? this.#bindText(view, shape, initial);
      if (shape.kind === 'object')
        return this.#bindObject(view, shape, initial) ?? this.#bindText(view, shape, initial);
      this.observer?.onLeaf(view, 'scalar');
      return this.#bindText(view, shape);
    } catch (error) {
      if (!(error instanceof VernalError)) throw error;
      const tooMany = this.problems.length >= MAX_PROBLEMS;
      const problem = tooMany
        ? new ConfigLimitError(view.key, `takes one binding past ${MAX_PROBLEMS} problems`, MAX_PROBLEMS)
        : error;
      this.problems.push(problem);
      this.stopped = problem instanceof ConfigLimitError;
      return undefined;
    }
  }

  /** Binds the fields of an instance. Returns whether any field had a setting. */
  bindFields(view: PropertyPathView, instance: object, chosenFields?: readonly Field[]): boolean {
    const fields = chosenFields ?? fieldsOf(instance, (key) => hasSettings(view.at(key)));
    const values = instance as Record<string, unknown>;
    this.observer?.onObject(view, instance, fields);
    let changed = false;
    for (const field of fields) {
      const child = view.at(field.key);
      const before = this.problems.length;
      const value = this.#bindField(child, values, field);
      changed ||= value !== undefined || this.problems.length > before;
      if (this.problems.length > before) this.observer?.onFailure(instance, field);
    }
    return changed;
  }

  /** Converts one text. A list splits it at commas, and a map or an object accepts only an empty one. */
  convert(value: ResolvedValue, shape: Shape, initial?: unknown): unknown {
    if (shape.kind === 'scalar') return convert(value, shape.converter);
    const empty = value.text.trim() === '';
    if (shape.kind === 'list') {
      const item = shapeOf(shape.item);
      return empty ? [] : this.#limiter.split(value).map((part) => this.convert(part, item));
    }
    if (empty) return initial ?? (shape.kind === 'map' ? {} : shape.create());
    throw invalid(value, 'must be a group of settings');
  }

  /** Returns the field's new value, or `undefined` if it has no setting. */
  #bindField(view: PropertyPathView, values: Record<string, unknown>, field: Field): unknown {
    if (!field.type) return this.#reportUntyped(view, values, field);
    const current = values[field.name];
    const { kind } = field.isReadOnly ? shapeOf(field.type) : {};
    const isInPlace = kind !== undefined && kind !== 'scalar' && typeof current === 'object' && current !== null;
    if (isInPlace && kind === 'object') {
      return view.hasChildren && this.bindFields(view, current) ? current : undefined;
    }
    const value = this.bind(view, field.type, current);
    if (value === undefined) return undefined;
    if (!isInPlace) this.#assign(values, field, value, view);
    else {
      if (Array.isArray(current)) current.length = 0;
      for (const [name, item] of Object.entries(value as object)) {
        Object.defineProperty(current, name, { value: item, enumerable: true, writable: true, configurable: true });
      }
    }
    return value;
  }

  /** Assigns a field, and records a problem if its setter throws. */
  #assign(values: Record<string, unknown>, field: Field, value: unknown, { key, setting }: PropertyPathView): void {
    try {
      values[field.name] = value;
    } catch (cause) {
      const resolved = setting ? ResolvedValue.of(setting, this.sources) : undefined;
      const reason = 'must be a value that its setter accepts';
      this.problems.push(
        resolved ? rejectedByUserCode(resolved, reason, cause) : new InvalidPropertyError({ key, reason, cause }),
      );
    }
  }

  #bindText(view: PropertyPathView, shape: Shape, initial?: unknown): unknown {
    const { setting } = view;
    const group = shape.kind === 'map' || shape.kind === 'object';
    // An unrelated variable such as MAIL or USER may have the same name as a map or a nested object.
    if (!setting || (group && setting.source instanceof VariablesPropertySource)) return undefined;
    if (group && this.observer?.ignoresValueOfGroup(view)) return undefined;
    const value = ResolvedValue.of(setting, this.sources);
    this.#limiter.count(value);
    return this.convert(value, shape, initial);
  }

  #bindList(view: PropertyPathView, shape: Extract<Shape, { kind: 'list' }>): unknown {
    this.observer?.onLeaf(view, 'list');
    for (const sourceView of view.split()) {
      const { nodes } = sourceView.sourceNodes[0]!;
      const indexes = new Set(nodes?.flatMap((node) => [...node.children.keys()].filter(isIndex)));
      if (sourceView.setting) return this.#bindText(sourceView, shape);

      const items: unknown[] = [];
      while (!nodes || indexes.delete(`${items.length}`)) {
        const item = this.bind(sourceView.at(`[${items.length}]`), shape.item);
        if (!nodes && item === undefined) break;
        items.push(item ?? this.#defaultItem(shape.item));
      }
      const [indexAfterGap] = indexes;
      if (indexAfterGap !== undefined && !this.stopped) throw gapError(sourceView, items.length, indexAfterGap);
      if (items.length > 0) return items.filter((item) => item !== undefined);
    }
    return undefined;
  }

  /** Creates a default object for a list item whose keys match no field, so that validation still checks it. */
  #defaultItem(type: PropertyType): unknown {
    const shape = shapeOf(type);
    return shape.kind === 'object' ? shape.create() : undefined;
  }

  #bindMap(view: PropertyPathView, item: PropertyType, initial: unknown): object | undefined {
    const entries = new Map<string, unknown>(Object.entries(initial ?? {}));
    const before = this.problems.length;
    let changed = false;
    for (const [name, segments] of mapEntries(view, shapeOf(item), (key) => this.observer?.onAlteredMapKey(key))) {
      const value = this.bind(view.descend(segments, true), item, entries.get(name));
      if (value === undefined) continue;
      entries.set(name, value);
      changed = true;
    }
    // `fromEntries` defines own properties, so `__proto__` is an entry like any other.
    return changed || this.problems.length > before ? Object.fromEntries(entries) : undefined;
  }

  #bindObject(view: PropertyPathView, shape: ObjectShape, initial: unknown): object | undefined {
    // A source that cannot list its keys is queried field by field. For a recursive class that would never end.
    const unlisted = view.sourceNodes.some(({ nodes }) => !nodes) && !this.#classes.includes(shape.type);
    if (!view.hasChildren && !unlisted) return undefined;
    if (this.#classes.length >= MAX_DEPTH) {
      throw new ConfigLimitError(view.key, `nests more than ${MAX_DEPTH} deep`, MAX_DEPTH);
    }
    this.#classes.push(shape.type);
    try {
      const instance = Object.assign(shape.create(), initial);
      return this.bindFields(view, instance) ? instance : undefined;
    } finally {
      this.#classes.pop();
    }
  }

  #reportUntyped(view: PropertyPathView, instance: object, { name }: Field): undefined {
    const [setting = view.setting] = view.settings();
    if (!setting) return;
    const field = `${instance.constructor.name}.${name}`;
    const advice = 'Give it one, such as @Property(String) or @Property(Number), or a default value.';
    this.problems.push(
      new UsageError(
        `${view.key} is set (${setting.origin.toString()}), but the field ${field} has no known type. ${advice}`,
      ),
    );
  }
}

function hasSettings(view: PropertyPathView): boolean {
  return view.hasChildren || view.setting !== undefined;
}

function gapError(list: PropertyPathView, missing: number, indexAfterGap: string): InvalidPropertyError {
  const [setting] = list.at(`[${indexAfterGap}]`).settings();
  return new InvalidPropertyError({
    key: list.key,
    reason: `has an item [${indexAfterGap}] but no item [${missing}]`,
    origin: setting?.origin,
    advice: 'A list comes whole from one source, so give all of its items there, numbered from 0.',
  });
}
