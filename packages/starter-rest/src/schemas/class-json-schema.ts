import type { Class } from '@vernal/boot';
import { type ClassField, fieldsOf, type Rule } from './class-fields.js';

/** A JSON Schema of draft 2020-12, which is OpenAPI 3.1's dialect. */
export type JsonSchema = Record<string, unknown>;

const formatOf = (format: string) => (): JsonSchema => ({ type: 'string', format });

/** The keywords for each rule that JSON Schema can express, by the rule's name. */
const KEYWORDS: Record<string, (...constraints: never[]) => JsonSchema> = {
  isInt: () => ({ type: 'integer' }),
  isObject: () => ({ type: 'object' }),
  min: (minimum: number) => ({ minimum }),
  max: (maximum: number) => ({ maximum }),
  isPositive: () => ({ exclusiveMinimum: 0 }),
  isNegative: () => ({ exclusiveMaximum: 0 }),
  isDivisibleBy: (multipleOf: number) => ({ multipleOf }),
  minLength: (minLength: number) => ({ type: 'string', minLength }),
  maxLength: (maxLength: number) => ({ type: 'string', maxLength }),
  isLength: (minLength: number, maxLength?: number) => ({ type: 'string', minLength, maxLength }),
  matches: (pattern: RegExp | string) => ({ type: 'string', pattern: new RegExp(pattern).source }),
  equals: (value: unknown) => ({ const: value }),
  isIn: (values: unknown[]) => ({ enum: values }),
  isEnum: (_: object, values: unknown[]) => ({ enum: values }),
  isEmail: formatOf('email'),
  isUrl: formatOf('uri'),
  isUuid: formatOf('uuid'),
  isDate: formatOf('date-time'),
  isDateString: formatOf('date-time'),
  isIso8601: formatOf('date-time'),
  arrayNotEmpty: () => ({ minItems: 1 }),
  arrayMinSize: (minItems: number) => ({ minItems }),
  arrayMaxSize: (maxItems: number) => ({ maxItems }),
  arrayUnique: () => ({ uniqueItems: true }),
};

/** Describes a class with class-validator's rules. It and the classes nested in it are in `$defs`, by name. */
export function classJsonSchema(root: Class): JsonSchema {
  const names = new Map<Class, string>();
  const $defs: Record<string, JsonSchema> = {};

  function refer(type: Class): JsonSchema {
    if (!names.has(type)) {
      const name = [...names.values()].includes(type.name) ? `${type.name}${names.size}` : type.name;
      names.set(type, name);
      $defs[name] = describeClass(type);
    }
    return { $ref: `#/$defs/${names.get(type)}` };
  }

  function describeClass(type: Class): JsonSchema {
    const fields = fieldsOf(type);
    const defaults = new (type as new () => Record<string, unknown>)();
    const required = fields.filter(({ name, isOptional }) => !isOptional && defaults[name] === undefined);
    return {
      type: 'object',
      properties: Object.fromEntries(
        fields.map((it) => [it.name, { ...describeField(it), default: defaults[it.name] }]),
      ),
      required: required.map(({ name }) => name),
    };
  }

  function describeField({ type, nested, isList, rules }: ClassField): JsonSchema {
    const base = nested ? refer(nested) : { type: type === 'date' ? 'string' : type };
    if (!isList) return { ...base, ...keywordsOf(rules) };
    const items = { ...base, ...keywordsOf(rules.filter(({ each }) => each)) };
    return { type: 'array', items, ...keywordsOf(rules.filter(({ each }) => !each)) };
  }

  return JSON.parse(JSON.stringify({ ...refer(root), $defs })) as JsonSchema;
}

function keywordsOf(rules: readonly Rule[]): JsonSchema {
  const keywords = rules.map(({ name = '', constraints }) => KEYWORDS[name]?.(...((constraints ?? []) as never[])));
  return Object.assign({}, ...keywords) as JsonSchema;
}
