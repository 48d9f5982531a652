import type { PropertySource } from '@vernal/core';
import { kebabCase, mapEntries, type PropertyPathView, ResolvedValue } from '@vernal/core/internal';

/**
 * The settings at one path, as a plain value for a schema to validate.
 *
 * A Standard Schema does not list its keys, yet only its keys tell whether `MAIL_PAGE_SIZE` is `pageSize` or
 * `page.size`. So the names are learned by recording which properties the schema reads from its input.
 */
export class SchemaInput {
  /** The properties that the schema has read. */
  readonly requestedNames = new Set<string>();
  /** The requested names that had to be looked up, because the settings spell them differently. */
  readonly #respelledNames = new Set<string>();
  /** The inputs for the properties or items of the value. */
  readonly children = new Map<string, SchemaInput>();
  /** The setting, if the last value came from a single one. */
  text: ResolvedValue | undefined;
  /** Replaces the text once the schema has asked for another type. */
  converted: { readonly value: unknown } | undefined;

  constructor(
    readonly view: PropertyPathView,
    private readonly sources: readonly PropertySource[],
  ) {}

  /**
   * The value of the settings, over a default. `onNewName` is called when the schema reads a property that has a
   * setting but is not in the value; the value is then a proxy. `fixed` holds properties that are already converted.
   */
  valueOver(initial: unknown, onNewName?: () => void, fixed?: Readonly<Record<string, unknown>>): unknown {
    const highest = this.view.split().find((own) => own.setting ?? own.hasChildren);
    if (!fixed) {
      if (!highest) return initial;
      const { setting } = highest;
      if (setting) {
        this.text ??= ResolvedValue.of(setting, this.sources);
        return this.converted ? this.#convertedValue(onNewName) : this.text.text;
      }
      const indexes = indexesOf(highest);
      if (indexes.length > 0) {
        return indexes.map((index, at) =>
          this.#child(`${at}`, highest.at(`[${index}]`)).valueOver(undefined, onNewName),
        );
      }
    }
    return this.#object(initial, onNewName, fixed);
  }

  /** Treats the text as a comma-separated list, whose items can then be converted one by one. */
  splitText(): void {
    const whole = this.text!;
    const parts = whole.text.trim() === '' ? [] : whole.text.split(',');
    for (const [index, part] of parts.entries()) this.#child(`${index}`, this.view).text = whole.part(part.trim());
    this.converted = { value: [] };
  }

  #convertedValue(onNewName: (() => void) | undefined): unknown {
    const { value } = this.converted!;
    if (!Array.isArray(value)) return value;
    return Array.from(this.children.values(), (item) => item.valueOver(undefined, onNewName));
  }

  #object(
    initial: unknown,
    onNewName: (() => void) | undefined,
    fixed: Readonly<Record<string, unknown>> = {},
  ): object {
    const values = new Map<string, unknown>(typeof initial === 'object' ? Object.entries(initial ?? {}) : []);
    const views = new Map<string, PropertyPathView>();
    for (const name of new Set([...values.keys(), ...Object.keys(fixed), ...this.#respelledNames])) {
      views.set(name, this.view.at(kebabCase(name)));
    }
    // The remaining settings keep their own spelling. They are the entries of a record, or unknown keys.
    const claimed = new Set([...views.values()].flatMap((view) => Array.from(view.settings(), ({ name }) => name)));
    for (const [name, segments] of this.view.key === '' ? [] : mapEntries(this.view, { kind: 'map' })) {
      const view = this.view.descend(segments, true);
      const isClaimed = [...view.settings()].every((setting) => claimed.has(setting.name));
      if (!views.has(name) && !isClaimed) views.set(name, view);
    }

    for (const [name, view] of views) {
      const value = Object.hasOwn(fixed, name)
        ? fixed[name]
        : this.#child(name, view).valueOver(values.get(name), onNewName);
      if (value === undefined) values.delete(name);
      else values.set(name, value);
    }
    const object = Object.fromEntries(values);
    return onNewName ? this.#recordReads(object, onNewName) : object;
  }

  #recordReads(object: Record<string, unknown>, onNewName: () => void): object {
    const record = (name: string | symbol): void => {
      if (typeof name !== 'string' || name === 'then' || name in Object.prototype) return;
      if (this.requestedNames.has(name)) return;
      this.requestedNames.add(name);
      if (Object.hasOwn(object, name)) return;
      const view = this.view.at(kebabCase(name));
      if (!view.setting && !view.hasChildren) return;
      this.#respelledNames.add(name);
      onNewName();
    };
    return new Proxy(object, {
      get: (target, name) => (record(name), Reflect.get(target, name) as unknown),
      has: (target, name) => (record(name), Reflect.has(target, name)),
    });
  }

  #child(name: string, view: PropertyPathView): SchemaInput {
    if (!this.children.has(name)) this.children.set(name, new SchemaInput(view, this.sources));
    return this.children.get(name)!;
  }
}

/** The indexes of a list in one source, in order. Empty unless all of its children are indexes, starting with 0. */
function indexesOf({ sourceNodes: [own] }: PropertyPathView): string[] {
  const ids = new Set(own?.nodes?.flatMap((node) => [...node.children.keys()]));
  const indexes = Array.from({ length: ids.size }, (_, index) => `${index}`);
  return indexes.every((index) => ids.has(index)) ? indexes : [];
}
