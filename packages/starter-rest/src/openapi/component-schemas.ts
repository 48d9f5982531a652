import { definitionNameOf, type Direction, type JsonSchema } from '../schemas/json-schema.js';

const ROOT = '#';
/** The names that libraries make up for a schema that has no id. */
const GENERATED_NAME = /^(__schema|intersection|union|alias)?\d+$/;

/** The `components.schemas` of a document: the named, shared and recursive schemas of all its operations. */
export class ComponentSchemas {
  readonly schemas: Record<string, JsonSchema> = Object.create(null) as Record<string, JsonSchema>;

  /**
   * Moves a schema's definitions here, and returns the schema with its references changed to match. A definition is
   * shared with an equal one of the same name, and otherwise renamed. One that has no name gets `defaultName`.
   */
  add(schema: JsonSchema, direction: Direction, defaultName: string): JsonSchema {
    const { $schema: _dialect, $defs = {}, ...root } = schema;
    const definitions = new Map(Object.entries($defs as Record<string, JsonSchema>));
    const isRecursive = JSON.stringify(schema).includes(`"$ref":"${ROOT}"`);
    if (isRecursive) definitions.set(ROOT, root);

    const attempts = new Map([...definitions.keys()].map((key) => [key, 0]));
    const nameOf = (key: string): string => {
      const base = key === ROOT || GENERATED_NAME.test(key) ? defaultName : key;
      return candidateName(base.replace(/[^\w.-]+/g, '_'), direction, attempts.get(key)!);
    };
    const relink = (part: JsonSchema): JsonSchema =>
      mapReferences(part, (reference) => {
        const key = reference === ROOT ? ROOT : definitionNameOf(reference);
        return key !== undefined && definitions.has(key) ? `#/components/schemas/${nameOf(key)}` : reference;
      });

    // Renaming one definition changes those that refer to it, so this repeats until nothing clashes.
    for (;;) {
      const taken = new Map(Object.entries(this.schemas));
      const clash = [...definitions].find(([key, definition]) => {
        const linked = relink(definition);
        const other = taken.get(nameOf(key)) ?? linked;
        taken.set(nameOf(key), linked);
        return JSON.stringify(other) !== JSON.stringify(linked);
      });
      if (!clash) break;
      attempts.set(clash[0], attempts.get(clash[0])! + 1);
    }
    for (const [key, definition] of definitions) this.schemas[nameOf(key)] = relink(definition);
    return relink(isRecursive ? { $ref: ROOT } : root);
  }

  /** The schema that a reference to this collection leads to, or the schema itself. */
  dereference(schema: JsonSchema): JsonSchema {
    const name = typeof schema.$ref === 'string' ? schema.$ref.split('/').at(-1)! : '';
    return this.schemas[name] ?? schema;
  }
}

/** `User`, then `UserInput` for a request's schema, then `User2` or `UserInput2`, and so on. */
function candidateName(base: string, direction: Direction, attempt: number): string {
  if (attempt === 0) return base;
  if (direction === 'output') return `${base}${attempt + 1}`;
  return `${base}Input${attempt === 1 ? '' : attempt}`;
}

function mapReferences(schema: JsonSchema, map: (reference: string) => string): JsonSchema {
  const replace = (key: string, value: unknown): unknown =>
    key === '$ref' && typeof value === 'string' ? map(value) : value;
  return JSON.parse(JSON.stringify(schema, replace)) as JsonSchema;
}
