import type { StandardJSONSchemaV1 } from '@standard-schema/spec';
import { classJsonSchema, type JsonSchema } from './class-json-schema.js';
import { isStandard, type Schema } from './schema.js';

export type { JsonSchema };

/** A schema describes what it accepts, or what it gives. */
export type Direction = 'input' | 'output';

/** A schema as JSON Schema. With a `problem`, all or part of it accepts anything. */
export interface SchemaDescription {
  readonly jsonSchema: JsonSchema;
  readonly problem?: string;
}

const DATE = { type: 'string', format: 'date-time' };
const NOT_JSON = ['bigint', 'symbol', 'map', 'set', 'transform', 'custom', 'function'];

interface ZodContext {
  zodSchema: { _zod: { def: { type: string } } };
  jsonSchema: JsonSchema;
}

/** Each library's options for describing a date as text. If `isStrict`, what JSON cannot hold makes it throw. */
const LIBRARY_OPTIONS: Record<string, (isStrict: boolean) => Record<string, unknown>> = {
  zod: (isStrict) => ({
    unrepresentable: 'any',
    override({ zodSchema, jsonSchema }: ZodContext) {
      const { type } = zodSchema._zod.def;
      if (type === 'date') Object.assign(jsonSchema, DATE);
      if (isStrict && NOT_JSON.includes(type) && !jsonSchema.type) throw new Error(`it holds a ${type}`);
    },
  }),
  valibot: (isStrict) => ({
    errorMode: isStrict ? 'throw' : 'ignore',
    overrideSchema: ({ valibotSchema }: { valibotSchema: { type: string } }) =>
      valibotSchema.type === 'date' ? { ...DATE } : undefined,
  }),
  arktype: (isStrict) => ({
    fallback: {
      date: ({ base }: { base: JsonSchema }) => ({ ...base, ...DATE }),
      default({ base, code }: { base: JsonSchema; code: string }) {
        // A custom check only narrows a type that is described.
        if (isStrict && code !== 'predicate') throw new Error(`JSON Schema cannot express its ${code}`);
        return base;
      },
    },
  }),
};

/** Converts a schema to JSON Schema, as far as that is possible. It never throws. */
export function describeSchema(schema: Schema, direction: Direction): SchemaDescription {
  try {
    return { jsonSchema: convert(schema, direction, true) };
  } catch (error) {
    const problem = error instanceof Error ? error.message : String(error);
    try {
      return { jsonSchema: convert(schema, direction, false), problem };
    } catch {
      return { jsonSchema: {}, problem };
    }
  }
}

/** The schema that a `$ref` at the top leads to, or the schema itself. */
export function dereference(root: JsonSchema): JsonSchema {
  const name = typeof root.$ref === 'string' ? definitionNameOf(root.$ref) : undefined;
  return (name !== undefined && (root.$defs as Record<string, JsonSchema> | undefined)?.[name]) || root;
}

/** The key of `$defs` that a reference names, if it names one. */
export function definitionNameOf(reference: string): string | undefined {
  return /^#\/\$defs\/(.+)$/.exec(reference)?.[1]!.replaceAll('~1', '/').replaceAll('~0', '~');
}

/** The keys of a schema for an object, or `undefined` if they cannot be told. */
export function keysOf(schema: Schema): string[] | undefined {
  // zod and valibot have the keys at hand, also in the builds that cannot write JSON Schema.
  const { shape, entries } = schema as { shape?: unknown; entries?: unknown };
  const fields = shape ?? entries ?? dereference(describeSchema(schema, 'input').jsonSchema).properties;
  return typeof fields === 'object' && fields !== null ? Object.keys(fields) : undefined;
}

function convert(schema: Schema, direction: Direction, isStrict: boolean): JsonSchema {
  if (!isStandard(schema)) return classJsonSchema(schema);
  const { vendor, jsonSchema } = schema['~standard'] as Partial<StandardJSONSchemaV1.Props>;
  if (!jsonSchema) throw new Error(`this ${vendor} schema does not implement Standard JSON Schema`);
  return jsonSchema[direction]({ target: 'draft-2020-12', libraryOptions: LIBRARY_OPTIONS[vendor!]?.(isStrict) });
}
