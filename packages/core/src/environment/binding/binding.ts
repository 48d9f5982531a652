import { UsageError, VernalError } from '../../support/errors/vernal-error.js';
import { ConfigLimitError, InvalidPropertyError } from '../errors.js';
import { MAX_DEPTH } from '../limits.js';
import { isIndex } from '../property-name.js';
import { shapeOf, type PropertyType, type Shape } from '../property-type.js';
import { PropertyPathView } from '../sources/property-path-view.js';
import { VariablesPropertySource, type PropertySource } from '../sources/property-source.js';
import { Budget } from './budget.js';
import { convert, invalid, refused } from './conversion.js';
import { fieldsOf, type Field } from './fields.js';
import { mapEntries } from './map-entries.js';
import { ResolvedValue } from './resolved-value.js';

/** Watches a binding, to check what it leaves out. */
export interface BindingObserver {
  /** An object was bound from a branch. */
  onObject(branch: PropertyPathView, instance: object, fields: readonly Field[]): void;
  /** A scalar or a list was bound from a branch, so names below it mean nothing, apart from a list's indexes. */
  onLeaf(branch: PropertyPathView, kind: 'scalar' | 'list'): void;
  /** A field, or something inside it, could not be bound. */
  onFailure(instance: object, field: Field): void;
}

/** A mistake that every item of a long list repeats is clear after this many. */
const MAX_PROBLEMS = 100;

type ObjectShape = Extract<Shape, { kind: 'object' }>;

/** Reads typed values from sources. It goes on after a problem, so that one pass finds them all. */
export class Binding {
  readonly problems: Error[] = [];
  readonly root: PropertyPathView;
  /** A limit was reached, so the rest was left unbound. */
  stopped = false;
  readonly #budget = new Budget();
  /** The classes being bound, outermost first. */
  readonly #classes: object[] = [];

  constructor(
    readonly sources: readonly PropertySource[],
    private readonly observer?: BindingObserver,
  ) {
    this.root = PropertyPathView.root(sources);
  }

  /** The value at a branch, or `undefined` if no source sets it. Maps and objects build on a copy of `initial`. */
  bind(branch: PropertyPathView, type: PropertyType, initial?: unknown): unknown {
    if (this.stopped) return undefined;
    const shape = shapeOf(type);
    try {
      if (shape.kind === 'list') return this.#list(branch, shape);
      if (shape.kind === 'map') return this.#map(branch, shape.item, initial) ?? this.#text(branch, shape, initial);
      if (shape.kind === 'object') return this.#object(branch, shape, initial) ?? this.#text(branch, shape, initial);
      this.observer?.onLeaf(branch, 'scalar');
      return this.#text(branch, shape);
    } catch (error) {
      if (!(error instanceof VernalError)) throw error;
      const tooMany = this.problems.length >= MAX_PROBLEMS;
      const problem = tooMany
        ? new ConfigLimitError(branch.key, `takes one binding past ${MAX_PROBLEMS} problems`, MAX_PROBLEMS)
        : error;
      this.problems.push(problem);
      this.stopped = problem instanceof ConfigLimitError;
      return undefined;
    }
  }

  /** Sets the fields of an instance from a branch, and tells whether any was set. */
  fill(branch: PropertyPathView, instance: object): boolean {
    const fields = fieldsOf(instance);
    const values = instance as Record<string, unknown>;
    this.observer?.onObject(branch, instance, fields);
    let changed = false;
    for (const field of fields) {
      const child = branch.at(field.key);
      const before = this.problems.length;
      const value = field.type
        ? this.bind(child, field.type, values[field.name])
        : this.#untyped(child, instance, field);
      if (value !== undefined) this.#set(values, field, value, child);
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
      return empty ? [] : this.#budget.split(value).map((part) => this.convert(part, item));
    }
    if (empty) return initial ?? (shape.kind === 'map' ? {} : shape.create());
    throw invalid(value, 'must be a group of settings');
  }

  /** A setter may refuse a value by throwing. */
  #set(values: Record<string, unknown>, field: Field, value: unknown, { key, setting }: PropertyPathView): void {
    try {
      values[field.name] = value;
    } catch (cause) {
      const reading = setting ? ResolvedValue.of(setting, this.sources) : undefined;
      const reason = 'must be a value that its setter accepts';
      this.problems.push(reading ? refused(reading, reason, cause) : new InvalidPropertyError({ key, reason, cause }));
    }
  }

  #text(branch: PropertyPathView, shape: Shape, initial?: unknown): unknown {
    const { setting } = branch;
    const group = shape.kind === 'map' || shape.kind === 'object';
    // A variable such as MAIL or USER shares a group's name by chance.
    if (!setting || (group && setting.source instanceof VariablesPropertySource)) return undefined;
    const value = ResolvedValue.of(setting, this.sources);
    this.#budget.spend(value);
    return this.convert(value, shape, initial);
  }

  #list(branch: PropertyPathView, shape: Extract<Shape, { kind: 'list' }>): unknown {
    this.observer?.onLeaf(branch, 'list');
    for (const own of branch.split()) {
      const { nodes } = own.places[0]!;
      const indexes = new Set(nodes?.flatMap((node) => [...node.children.keys()].filter(isIndex)));
      if (own.setting) return this.#text(own, shape);

      const items: unknown[] = [];
      while (!nodes || indexes.delete(`${items.length}`)) {
        const item = this.bind(own.at(`[${items.length}]`), shape.item);
        if (!nodes && item === undefined) break;
        items.push(item ?? this.#blankItem(shape.item));
      }
      const [stray] = indexes;
      if (stray !== undefined && !this.stopped) throw gapError(own, items.length, stray);
      if (items.length > 0) return items.filter((item) => item !== undefined);
    }
    return undefined;
  }

  /** An item whose keys all miss the fields keeps its place in the list, where validation will see it. */
  #blankItem(type: PropertyType): unknown {
    const shape = shapeOf(type);
    return shape.kind === 'object' ? shape.create() : undefined;
  }

  #map(branch: PropertyPathView, item: PropertyType, initial: unknown): object | undefined {
    const entries = new Map<string, unknown>(Object.entries(initial ?? {}));
    const before = this.problems.length;
    let changed = false;
    for (const [name, segments] of mapEntries(branch, shapeOf(item).kind)) {
      const value = this.bind(branch.descend(segments, true), item, entries.get(name));
      if (value === undefined) continue;
      entries.set(name, value);
      changed = true;
    }
    // `fromEntries` defines own properties, so `__proto__` is an entry like any other.
    return changed || this.problems.length > before ? Object.fromEntries(entries) : undefined;
  }

  #object(branch: PropertyPathView, shape: ObjectShape, initial: unknown): object | undefined {
    // A source that cannot list its keys is asked field by field, which a class that contains itself must not repeat.
    const unlisted = branch.places.some(({ nodes }) => !nodes) && !this.#classes.includes(shape.type);
    if (!branch.hasChildren && !unlisted) return undefined;
    if (this.#classes.length >= MAX_DEPTH) {
      throw new ConfigLimitError(branch.key, `nests more than ${MAX_DEPTH} deep`, MAX_DEPTH);
    }
    this.#classes.push(shape.type);
    try {
      const instance = Object.assign(shape.create(), initial);
      return this.fill(branch, instance) ? instance : undefined;
    } finally {
      this.#classes.pop();
    }
  }

  #untyped(branch: PropertyPathView, instance: object, { name }: Field): undefined {
    const [setting = branch.setting] = branch.settings();
    if (!setting) return;
    const field = `${instance.constructor.name}.${name}`;
    const advice = 'Give it one, such as @Property(String) or @Property(Number), or a default value.';
    this.problems.push(
      new UsageError(
        `${branch.key} is set (${setting.origin.toString()}), but the field ${field} has no known type. ${advice}`,
      ),
    );
  }
}

function gapError(list: PropertyPathView, missing: number, stray: string): InvalidPropertyError {
  const [setting] = list.at(`[${stray}]`).settings();
  return new InvalidPropertyError({
    key: list.key,
    reason: `has an item [${stray}] but no item [${missing}]`,
    origin: setting?.origin,
    advice: 'A list comes whole from one source, so give all of its items there, numbered from 0.',
  });
}
