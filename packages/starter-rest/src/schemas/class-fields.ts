import { type Class, UsageError } from '@vernal/boot';
import type { MetadataStorage } from 'class-validator';

/** One of class-validator's decorators, as that library records it. */
export type Rule = ReturnType<MetadataStorage['getTargetValidationMetadatas']>[number];

/** A field of a class that has at least one rule. */
export interface ClassField {
  readonly name: string;
  readonly rules: readonly Rule[];
  readonly isList: boolean;
  readonly isOptional: boolean;
  /** The type of the value or of a list's items, where a rule or an emitted type tells. */
  readonly type: 'string' | 'number' | 'boolean' | 'date' | undefined;
  /** The class that `@ValidateNested` applies. */
  readonly nested: Class<object> | undefined;
}

/** The part of class-transformer that is used. */
interface Transformer {
  plainToInstance(type: Class, value: object): object;
  instanceToPlain(value: object): object;
}

interface TransformerStorage {
  findTypeMetadata(type: Class, field: string): { typeFunction?: () => unknown } | undefined;
}

const TYPES_BY_RULE: Record<string, ClassField['type']> = {
  isString: 'string',
  isNumber: 'number',
  isInt: 'number',
  isPositive: 'number',
  isNegative: 'number',
  min: 'number',
  max: 'number',
  isBoolean: 'boolean',
  isDate: 'date',
};

const TYPES_BY_CLASS: Record<string, ClassField['type']> = {
  String: 'string',
  Number: 'number',
  Boolean: 'boolean',
  Date: 'date',
};

const cache = new WeakMap<Class, readonly ClassField[]>();

/** The fields of a class that have rules. It throws if the class, or one nested in it, cannot be validated. */
export function fieldsOf(type: Class): readonly ClassField[] {
  const known = cache.get(type);
  if (known) return known;

  const storage = (globalThis as { classValidatorMetadataStorage?: MetadataStorage }).classValidatorMetadataStorage;
  const rules = storage?.getTargetValidationMetadatas(type, '', false, false) ?? [];
  if (rules.length === 0) throw new UsageError(`The class ${type.name} has none of class-validator's rules.`);
  const fields = Object.entries(storage!.groupByPropertyName(rules)).map(([name, own]) => toField(type, name, own));

  // Cached before the nested classes are checked, since a class may contain itself.
  cache.set(type, fields);
  try {
    for (const { nested } of fields) if (nested) fieldsOf(nested);
  } catch (error) {
    cache.delete(type);
    throw error;
  }
  return fields;
}

/** class-transformer, if the application has it. */
export function loadTransformer(): (Transformer & { storage: TransformerStorage }) | undefined {
  try {
    const library = require('class-transformer') as Transformer;
    const storage = require('class-transformer/cjs/storage.js') as { defaultMetadataStorage: TransformerStorage };
    return { ...library, storage: storage.defaultMetadataStorage };
  } catch {
    return undefined;
  }
}

function toField(owner: Class, name: string, rules: readonly Rule[]): ClassField {
  const emitted = Reflect.getMetadata('design:type', owner.prototype as object, name) as Class | undefined;
  const isNested = rules.some((rule) => rule.type === 'nestedValidation');
  const ruleType = rules.map((rule) => TYPES_BY_RULE[rule.name ?? '']).find(Boolean);
  return {
    name,
    rules,
    isList: emitted?.name === 'Array' || rules.some((rule) => rule.each || rule.name === 'isArray'),
    isOptional: rules.some((rule) => rule.type === 'conditionalValidation'),
    type: ruleType ?? TYPES_BY_CLASS[emitted?.name ?? ''],
    nested: isNested ? nestedClassOf(owner, name, emitted) : undefined,
  };
}

function nestedClassOf(owner: Class, name: string, emitted: Class | undefined): Class<object> {
  const type = loadTransformer()?.storage.findTypeMetadata(owner, name)?.typeFunction?.() ?? emitted;
  if (typeof type === 'function' && type.name !== 'Array' && type.name !== 'Object') return type as Class<object>;
  throw new UsageError(
    `${owner.name}.${name} has @ValidateNested, but its class is not known. Add class-transformer's @Type(() => TheClass).`,
  );
}
