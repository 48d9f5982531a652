import type { PropertiesDescription, PropertyDescription, RuleDescription, TypeDescription } from '@vernal/boot';
import { PLACEHOLDER, relaxed, type Schema, spellingsOf } from './values.js';

/** The keys below one prefix. Several classes may bind the same prefix, or one below another's. */
class Section {
  readonly sections = new Map<string, Section>();
  readonly leaves = new Map<string, Schema>();
  description: string | undefined;
  isStrict = false;

  /** The section at a path. Missing sections are created. */
  at([name, ...rest]: readonly string[]): Section {
    if (name === undefined) return this;
    if (!this.sections.has(name)) this.sections.set(name, new Section());
    return this.sections.get(name)!.at(rest);
  }

  add(properties: readonly PropertyDescription[], isStrict: boolean): this {
    this.isStrict ||= isStrict;
    for (const property of properties) {
      const { name, type, description } = property;
      if (type.kind === 'object') this.at([name]).add(type.properties, isStrict).description ??= description;
      else if (!this.leaves.has(name)) this.leaves.set(name, propertySchema(property, isStrict));
    }
    return this;
  }

  toSchema(): Schema & { properties: Record<string, Schema> } {
    const properties = new Map(this.leaves);
    for (const [name, section] of this.sections) {
      const leaf = properties.get(name);
      properties.set(name, leaf ? { anyOf: [leaf, section.toSchema()] } : section.toSchema());
    }
    // A key may be spelt in other ways, and may hold the rest of its path: `pageSize`, `tills[0].name`.
    const spellings = `^(${[...properties.keys()].map(relaxed).join('|')})([.\\[].*)?$`;
    const closed = this.isStrict && { patternProperties: { [spellings]: true }, additionalProperties: false };
    const { description } = this;
    return { description, type: ['object', 'null'], properties: Object.fromEntries(properties), ...closed };
  }
}

/** A schema for config files. Nothing is required, since any other source may supply it. */
export function toSchema(application: string, classes: readonly PropertiesDescription[]): Schema {
  const root = new Section();
  for (const { prefix, properties, strict } of classes) {
    root.at(pathOf(prefix)).add(properties, strict && prefix !== '');
  }
  const { properties, ...rest } = root.toSchema();
  return {
    $schema: 'http://json-schema.org/draft-07/schema#',
    title: `The settings of ${application}`,
    ...rest,
    properties: { ...properties, ...(properties.vernal && { spring: { $ref: '#/properties/vernal' } }) },
  };
}

function pathOf(prefix: string): string[] {
  const canonical = prefix.replace(/^spring(?=\.|$)/, 'vernal').replace(/([a-z\d])([A-Z])/g, '$1-$2');
  return canonical.toLowerCase().split('.').filter(Boolean);
}

function propertySchema(property: PropertyDescription, isStrict: boolean): Schema {
  const { type, rules, required, description } = property;
  const notes = [
    description,
    type.kind === 'scalar' && type.expected && `Takes ${type.expected}.`,
    required && 'Required.',
  ];
  return {
    description: notes.filter(Boolean).join('\n') || undefined,
    // An editor inserts the default, and a masked one is of no use.
    default: JSON.stringify(property.default)?.includes('***') ? undefined : property.default,
    ...typeSchema(type, rules, isStrict),
  };
}

function typeSchema(type: TypeDescription, rules: readonly RuleDescription[], isStrict: boolean): Schema {
  const itemSchema = (item: TypeDescription): Schema =>
    typeSchema(
      item,
      rules.filter(({ each }) => each),
      isStrict,
    );
  switch (type.kind) {
    case 'scalar':
      return { anyOf: [...spellingsOf(type, rules), PLACEHOLDER, { type: 'null' }] };
    case 'list':
      // A list may also be one text with commas, or have its indexes as keys.
      return { items: itemSchema(type.item), type: ['array', 'string', 'number', 'boolean', 'object', 'null'] };
    case 'map': {
      // A name with dots may be written as nested keys, and a key with dots may reach into an entry.
      const item = itemSchema(type.item);
      const entry = type.item.kind === 'scalar' ? { anyOf: [item, { type: 'object' }] } : item;
      return { type: ['object', 'null'], patternProperties: { '[.\\[]': true }, additionalProperties: entry };
    }
    case 'object':
      return new Section().add(type.properties, isStrict).toSchema();
    case 'unknown':
      return {};
  }
}
