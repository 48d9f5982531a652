import type { StandardSchemaV1 } from '@standard-schema/spec';
import { type Class, UsageError } from '@vernal/boot';
import { classSchema, type ClassUse } from './class-schema.js';
import { zodSchema } from './zod-schema.js';

/** A Standard Schema, such as zod's, valibot's or arktype's, or a class with class-validator's rules. */
export type Schema = StandardSchemaV1 | Class<object>;

/** What a schema gives for a valid value. */
export type SchemaOutput<S> = S extends StandardSchemaV1
  ? StandardSchemaV1.InferOutput<S>
  : S extends Class<infer T>
    ? T
    : never;

/** What a schema accepts. */
export type SchemaInput<S> = S extends StandardSchemaV1
  ? StandardSchemaV1.InferInput<S>
  : S extends Class<infer T>
    ? T
    : never;

/** The Standard Schema interface of either kind of schema. It throws for anything else. */
export function standardOf(schema: Schema, use: ClassUse): StandardSchemaV1.Props {
  if (isStandard(schema)) {
    if (schema['~standard'].vendor === 'zod') return zodSchema(schema);
    return (use === 'response' ? withoutUndeclaredKeys(schema) : schema)['~standard'];
  }
  if (typeof schema === 'function' && schema.prototype) return classSchema(schema, use);
  throw new UsageError('It is neither a Standard Schema, such as z.object({ ... }), nor a class with rules.');
}

/** Whether a value implements Standard Schema. An arktype schema is a function. */
export function isStandard(schema: unknown): schema is StandardSchemaV1 {
  return '~standard' in Object(schema);
}

/** Unlike zod and valibot, arktype keeps the keys that a schema does not declare. */
function withoutUndeclaredKeys(schema: StandardSchemaV1): StandardSchemaV1 {
  if (schema['~standard'].vendor !== 'arktype') return schema;
  return (schema as unknown as { onDeepUndeclaredKey(how: 'delete'): StandardSchemaV1 }).onDeepUndeclaredKey('delete');
}

/** The keys that lead to an issue. */
export function pathOf({ path = [] }: StandardSchemaV1.Issue): string[] {
  return Array.from(path, (segment) => String(typeof segment === 'object' ? segment.key : segment));
}

/** The place of an issue, as a JSON Pointer in a URI fragment. */
export function pointerTo(issue: StandardSchemaV1.Issue): string {
  const escape = (key: string): string => percentEncode(key.replaceAll('~', '~0').replaceAll('/', '~1'));
  return ['#', ...pathOf(issue).map(escape)].join('/');
}

/** `encodeURIComponent`, which does not throw for half of a surrogate pair. */
export function percentEncode(text: string): string {
  return encodeURIComponent(Buffer.from(text).toString());
}
