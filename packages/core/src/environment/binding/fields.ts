import { classMetadataOf, type MemberMetadata } from '../../metadata/class-metadata.js';
import { type Class, classOf } from '../../support/token.js';
import { kebabCase } from '../property-name.js';
import { listOf, mapOf, propertyTypeOf, shapeOf, type PropertyType } from '../property-type.js';
import { compiledLineageOf } from '../../metadata/compiled-class.js';
import { innermostOf } from '../../metadata/compiled-type.js';

/** A decorator in the legacy form, as class-validator's are. */
export type Rule = (prototype: object, field: string) => void;

/** The options that a decorator gives for a field. */
export interface FieldDeclaration {
  /** Absent if it is inferred from the emitted type or the default value. */
  readonly type?: PropertyType | undefined;
  readonly description?: string | undefined;
  readonly required?: boolean | undefined;
  readonly rules?: readonly Rule[] | undefined;
}

/** A field that settings are bound to. */
export interface Field extends FieldDeclaration {
  readonly name: string;
  /** The name in kebab case. */
  readonly key: string;
  /** Whether `@Property` gives the type. */
  readonly hasExplicitType?: boolean;
  /** It has a getter and no setter, so the object that it returns is bound in place. */
  readonly isReadOnly?: boolean;
}

const FIELD = Symbol('field');

/** Records the options that a decorator gives for a field. */
export function declareField(member: MemberMetadata, declaration: FieldDeclaration): void {
  member.annotate(FIELD, declaration);
}

/** The decorated fields of this prototype's own class. An injected field is listed without a declaration. */
export function declaredFieldsOf(prototype: object): [string, FieldDeclaration | undefined][] {
  const members = classMetadataOf(prototype.constructor as Class)?.members ?? [];
  return members
    .filter(({ annotations, injection }) => annotations?.has(FIELD) || injection)
    .map(({ name, annotations }) => [String(name), annotations?.get(FIELD) as FieldDeclaration | undefined]);
}

/**
 * The fields of an instance, including inherited ones: own properties, setters and decorated fields. A getter that
 * holds an object is included if `hasSettings` is true for its key; other getters are not called.
 */
export function fieldsOf(instance: object, hasSettings?: (key: string) => boolean): Field[] {
  const values = instance as Record<string, unknown>;
  const declared = new Map<string, FieldDeclaration>();
  const readOnly = new Set<string>();
  const compiled = compiledFieldsOf(instance);
  for (const name of [...Object.keys(instance), ...compiled.keys()])
    if (typeof values[name] !== 'function') declared.set(name, {});
  for (const prototype of prototypesOf(instance)) {
    for (const [name, descriptor] of Object.entries(Object.getOwnPropertyDescriptors(prototype))) {
      if (descriptor.set && !declared.has(name)) declared.set(name, {});
      if (descriptor.get && !descriptor.set && !Object.hasOwn(instance, name)) readOnly.add(name);
      else readOnly.delete(name);
    }
    for (const [name, declaration] of declaredFieldsOf(prototype)) {
      if (declaration) declared.set(name, declaration);
      else declared.delete(name);
    }
  }
  for (const name of readOnly) {
    if (!declared.has(name) && hasSettings?.(kebabCase(name)) && holdsObject(values, name)) declared.set(name, {});
  }
  return Array.from(declared, ([name, declaration]) => ({
    ...declaration,
    name,
    key: kebabCase(name),
    type:
      declaration.type ??
      compiled.get(name) ??
      inferType(Reflect.getMetadata('design:type', instance, name), values[name]),
    hasExplicitType: declaration.type !== undefined,
    isReadOnly: readOnly.has(name),
  }));
}

/** Whether a getter returns the same object each time. A computed getter returns a new one, or throws before binding. */
function holdsObject(values: Record<string, unknown>, name: string): boolean {
  try {
    const value = values[name];
    const type = typeOfValue(value);
    return type !== undefined && shapeOf(type).kind !== 'scalar' && value === values[name];
  } catch {
    return false;
  }
}

/** The prototypes below `Object.prototype`, the most basic first. */
export function prototypesOf(instance: object): object[] {
  const prototype = Object.getPrototypeOf(instance) as object | null;
  return prototype && Object.getPrototypeOf(prototype) ? [...prototypesOf(prototype), prototype] : [];
}

/** The types that `@vernal/compiler` read from the fields. A default that is an instance knows its class better. */
function compiledFieldsOf(instance: object): Map<string, PropertyType> {
  const types = new Map<string, PropertyType>();
  for (const [name, written] of compiledLineageOf(classOf(instance))
    .toReversed()
    .flatMap(({ fields }) => fields)) {
    const type = propertyTypeOf(innermostOf(written)) && propertyTypeOf(written);
    const initial: unknown = Reflect.get(instance, name);
    const isInstance = typeof type === 'function' && initial instanceof type;
    if (type && !isInstance) types.set(name, type);
  }
  return types;
}

function inferType(emitted: unknown, initial: unknown): PropertyType | undefined {
  // An emitted `Array` does not say of what, while the default's first item does.
  return Array.isArray(initial) ? typeOfValue(initial) : (propertyTypeOf(emitted) ?? typeOfValue(initial));
}

/** The property type of a default value, or `undefined` if it does not show one. */
export function typeOfValue(value: unknown): PropertyType | undefined {
  if (value === undefined || value === null) return undefined;
  if (Array.isArray(value)) return listOf(typeOfValue(value[0]) ?? String);
  if (typeof value !== 'object' || prototypesOf(value).length > 0) return propertyTypeOf(value.constructor);
  if (Object.keys(value).length === 0) return mapOf(String);
  return class Literal {
    constructor() {
      return { ...(value as object) };
    }
  };
}
