import { kebabCase } from '../property-name.js';
import { listOf, mapOf, propertyTypeOf, type PropertyType } from '../property-type.js';

/** What a decorator says of a field. */
export interface FieldDeclaration {
  /** Absent where the emitted type or the default value is to tell. */
  readonly type?: PropertyType | undefined;
  readonly description?: string | undefined;
}

/** A field that settings are bound to. */
export interface Field extends FieldDeclaration {
  readonly name: string;
  /** The name in kebab case. */
  readonly key: string;
}

const declarations = new WeakMap<object, Map<string, FieldDeclaration>>();

/** Records a decorated field on the prototype of its class. */
export function declareField(prototype: object, name: string, declaration: FieldDeclaration): void {
  const fields = declarations.get(prototype) ?? new Map<string, FieldDeclaration>();
  declarations.set(prototype, fields.set(name, declaration));
}

/** The fields of an instance: those it has, those with a setter and those that are declared, inherited ones too. */
export function fieldsOf(instance: object): Field[] {
  const values = instance as Record<string, unknown>;
  const declared = new Map<string, FieldDeclaration>();
  for (const name of Object.keys(instance)) if (typeof values[name] !== 'function') declared.set(name, {});
  for (const prototype of prototypesOf(instance)) {
    for (const [name, { set }] of Object.entries(Object.getOwnPropertyDescriptors(prototype)) as [
      string,
      { set?: unknown },
    ][]) {
      if (set && !declared.has(name)) declared.set(name, {});
    }
    for (const [name, declaration] of declarations.get(prototype) ?? []) declared.set(name, declaration);
  }
  return Array.from(declared, ([name, { type, description }]) => ({
    name,
    key: kebabCase(name),
    type: type ?? inferType(Reflect.getMetadata('design:type', instance, name), values[name]),
    description,
  }));
}

/** The prototypes below `Object.prototype`, the most basic first. */
function prototypesOf(instance: object): object[] {
  const prototype = Object.getPrototypeOf(instance) as object | null;
  return prototype && Object.getPrototypeOf(prototype) ? [...prototypesOf(prototype), prototype] : [];
}

function inferType(emitted: unknown, initial: unknown): PropertyType | undefined {
  // An emitted `Array` does not say of what, while the default's first item does.
  return Array.isArray(initial) ? typeOfValue(initial) : (propertyTypeOf(emitted) ?? typeOfValue(initial));
}

function typeOfValue(value: unknown): PropertyType | undefined {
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
