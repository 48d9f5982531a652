/** A description of a bound class. It is plain data that can be serialized as JSON. */
export interface PropertiesDescription {
  readonly className: string;
  readonly prefix: string;
  /** Whether a key that matches no field is an error. */
  readonly strict: boolean;
  readonly properties: readonly PropertyDescription[];
}

/** One field of a bound class. */
export interface PropertyDescription {
  /** The full key. An index is written `[*]` and the name of a map's entry `*`: `shop.tills[*].page-size`. */
  readonly key: string;
  /** The last part of the key: `page-size`. */
  readonly name: string;
  /** The name of the field: `pageSize`. */
  readonly field: string;
  readonly type: TypeDescription;
  /** As JSON: milliseconds for a duration, text for a URL or a `BigInt`. Secrets are masked. A nested class has none. */
  readonly default?: unknown;
  readonly description?: string;
  /** Marked `required`, and without a default. */
  readonly required: boolean;
  readonly rules: readonly RuleDescription[];
}

/** What a setting is read as. */
export type TypeDescription =
  | {
      readonly kind: 'scalar';
      /** `string`, `number`, `integer`, `bigint`, `boolean`, `url`, `duration`, `data-size`, `enum`, or a converter's own. */
      readonly name: string;
      /** Completes "the key must be ...". */
      readonly expected?: string;
      readonly values?: readonly (string | number)[];
      readonly min?: number;
      readonly max?: number;
    }
  | { readonly kind: 'list' | 'map'; readonly item: TypeDescription }
  | { readonly kind: 'object'; readonly properties: readonly PropertyDescription[] }
  /** A field with no known type, or a class where it recurs inside itself. */
  | { readonly kind: 'unknown' };

/** One of class-validator's rules: `Max(100)` is `{ name: 'max', constraints: [100], each: false }`. */
export interface RuleDescription {
  readonly name: string;
  /** The rule's arguments as JSON. A pattern is given as `/source/flags`, and a function as `null`. */
  readonly constraints: readonly unknown[];
  /** Whether it applies to each item of a list. */
  readonly each: boolean;
}
