import type { StandardSchemaV1 } from '@standard-schema/spec';

interface ZodSchema extends StandardSchemaV1 {
  safeParseAsync?(value: unknown): Promise<{ data?: unknown; error?: StandardSchemaV1.FailureResult }>;
}

/** The kinds of schema and check that call a function of the application, or that hide what they hold. */
const OPEN_KINDS: readonly unknown[] = ['custom', 'transform', 'promise', 'lazy'];
/** The fields of a definition that hold one schema or check, or a list of them. */
const CHILDREN =
  'catchall checks element in innerType items keyType left options out rest right schema valueType'.split(' ');
/** A schema that is deeper than this is taken to be recursive. */
const MAX_DEPTH = 32;

/**
 * zod's own Standard Schema interface tries a sync parse first, and starts again when it meets a promise. An async
 * refinement then runs twice, and if it rejects, the dropped first promise ends the process.
 */
export function zodSchema(schema: ZodSchema): StandardSchemaV1.Props {
  if (!schema.safeParseAsync || !mayBeAsync(schema, 0)) return schema['~standard'];
  return {
    version: 1,
    vendor: 'zod',
    async validate(value) {
      const { data, error } = await schema.safeParseAsync!(value);
      return error ? { issues: error.issues } : { value: data };
    },
  };
}

/** zod 3 has no `_zod`, so any schema of it may be. */
function mayBeAsync(schema: unknown, depth: number): boolean {
  const definition = (schema as { _zod?: { def: Record<string, unknown> } })._zod?.def;
  if (!definition || depth > MAX_DEPTH) return true;
  const { type, check, transform, shape } = definition;
  if (OPEN_KINDS.includes(type) || OPEN_KINDS.includes(check) || transform) return true;
  const children = [
    ...Object.values<unknown>({ ...(shape as object) }),
    ...CHILDREN.flatMap((name) => definition[name] ?? []),
  ];
  return children.some((child) => mayBeAsync(child, depth + 1));
}
