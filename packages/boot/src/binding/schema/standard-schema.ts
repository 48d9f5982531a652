import { UsageError } from '@vernal/core';

/** One thing that a schema finds wrong. */
export interface StandardSchemaIssue {
  readonly message: string;
  readonly path?: readonly (PropertyKey | { readonly key: PropertyKey })[] | undefined;
}

/** The output of a schema, or its issues. */
export type StandardSchemaResult =
  { readonly value: unknown; readonly issues?: undefined } | { readonly issues: readonly StandardSchemaIssue[] };

/** A schema of any library that implements Standard Schema, such as zod, valibot or arktype. */
export interface StandardSchema {
  readonly '~standard': {
    readonly validate: (value: unknown) => StandardSchemaResult | Promise<StandardSchemaResult>;
  };
}

/** Throws if the `schema` option for a class is given but is not a Standard Schema. */
export function checkSchema(schema: StandardSchema | undefined, className: string): void {
  if (schema === undefined || typeof schema?.['~standard']?.validate === 'function') return;
  throw new UsageError(`The schema for ${className} is not a Standard Schema: it has no "~standard" property.`);
}
