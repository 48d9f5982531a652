import type { Class, PropertyType } from '@vernal/core';
import { fieldsOf, joinKey, maskValue, shapeOf } from '@vernal/core/internal';
import { boundClassOf } from './bound-classes.js';
import { createWithDefaults } from './bound-instance.js';
import { rulesOf } from './class-validator.js';
import type { PropertiesDescription, PropertyDescription, TypeDescription } from './description.js';

/** The keys, types, defaults and rules of a bound class. `prefix` defaults to that of its `@ConfigurationProperties`. */
export function describeProperties(type: Class, prefix?: string): PropertiesDescription {
  const bound = boundClassOf(type);
  prefix ??= bound?.prefix ?? '';
  const properties = describeFields(createWithDefaults(type), prefix, [type]);
  return { className: type.name, prefix, strict: bound?.strict ?? false, properties };
}

/** `outer` holds the classes that enclose the fields. */
function describeFields(object: object, prefix: string, outer: readonly object[]): PropertyDescription[] {
  const rules = rulesOf(object);
  return fieldsOf(object).map(({ name: field, key: name, type: fieldType, description, required = false }) => {
    const key = joinKey(prefix, name);
    const initial = (object as Record<string, unknown>)[field];
    const type = describeType(fieldType, key, outer, initial);
    return withoutUndefined({
      ...{ key, name, field, type, description },
      default: type.kind === 'object' ? undefined : toJson(initial, key),
      required: required && initial === undefined,
      rules: rules
        .filter(({ propertyName }) => propertyName === field)
        .map((rule) => ({
          name: rule.name ?? rule.type,
          constraints: toJson(rule.constraints ?? [], '') as unknown[],
          each: Boolean(rule.each),
        })),
    });
  });
}

function describeType(
  type: PropertyType | undefined,
  key: string,
  outer: readonly object[],
  initial?: unknown,
): TypeDescription {
  const shape = type && shapeOf(type);
  if (!shape || (shape.kind === 'object' && outer.includes(shape.type))) return { kind: 'unknown' };
  if (shape.kind === 'scalar') {
    const { name = 'custom', expected, values, min, max } = shape.converter;
    return withoutUndefined({ kind: 'scalar', name, expected, values, min, max } as const);
  }
  if (shape.kind === 'object') {
    const properties = describeFields(Object.assign(shape.create(), initial), key, [...outer, shape.type]);
    return { kind: 'object', properties };
  }
  return { kind: shape.kind, item: describeType(shape.item, joinKey(key, shape.kind === 'list' ? '[*]' : '*'), outer) };
}

function toJson(value: unknown, key: string): unknown {
  const json = JSON.stringify(value, (name, item: unknown) => {
    const isText = typeof item === 'string' || typeof item === 'bigint';
    if (isText) return maskValue(`${key}.${name}`.replace(/\.\d*$/, ''), String(item));
    return Object.prototype.toString.call(item) === '[object RegExp]' ? String(item) : item;
  }) as string | undefined;
  return json === undefined ? undefined : JSON.parse(json);
}

function withoutUndefined<T extends object>(object: T): T {
  return Object.fromEntries(Object.entries(object).filter(([, value]) => value !== undefined)) as T;
}
