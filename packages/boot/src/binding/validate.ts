import type { PropertyType } from '@vernal/core';
import { fieldsOf, kebabCase, shapeOf, type PropertyPathView } from '@vernal/core/internal';
import type { BoundInstance, BoundObject } from './bound-instance.js';
import { mayHaveAsyncRules, violatedRulesOf, violatedRulesOfAsync } from './class-validator.js';
import { violation } from './violation.js';

/** Returns an error for each rule that a bound instance or a nested object violates. Default values are checked too. */
export function validate(result: BoundInstance): Error[] {
  return [...objectsIn(result)].flatMap(([object, bound]) => {
    const violated = violatedRulesOf(object);
    for (const { name, required } of bound.fields) {
      if (required && Reflect.get(object, name) === undefined) violated.set(name, []);
    }
    return toErrors(violated, object, bound, result);
  });
}

/** Like `validate`, for the rules that may be asynchronous. Returns `undefined` if there are none. */
export function validateAsync(result: BoundInstance): Promise<Error[]> | undefined {
  const pending = [...objectsIn(result)]
    .filter(([object]) => mayHaveAsyncRules(object))
    .map(async ([object, bound]) => toErrors(await violatedRulesOfAsync(object), object, bound, result));
  return pending.length > 0 ? Promise.all(pending).then((errors) => errors.flat()) : undefined;
}

function toErrors(
  violated: ReadonlyMap<string, string[]>,
  object: object,
  { view, failed }: BoundObject,
  { sources }: BoundInstance,
): Error[] {
  return [...violated]
    .filter(([field]) => !failed.has(field))
    .map(([field, messages]) =>
      violation(view.at(kebabCase(field)), { field, value: Reflect.get(object, field), messages }, sources),
    );
}

/** The instance and every object nested in it, including those that no setting has changed. */
function objectsIn({ instance, view: top, objects }: BoundInstance): Map<object, BoundObject> {
  const found = new Map<object, BoundObject>();

  const addObject = (object: object, path: () => PropertyPathView): void => {
    if (found.has(object)) return;
    const bound = objects.get(object) ?? { view: path(), fields: fieldsOf(object), failed: new Set<string>() };
    found.set(object, bound);
    for (const { name, key, type } of bound.fields) {
      if (type) addNested(Reflect.get(object, name), type, () => bound.view.at(key));
    }
  };

  const addNested = (value: unknown, type: PropertyType, path: () => PropertyPathView): void => {
    if (typeof value !== 'object' || value === null) return;
    const shape = shapeOf(type);
    if (shape.kind === 'scalar') return;
    if (shape.kind === 'object') return addObject(value, path);
    for (const [name, item] of Object.entries(value)) {
      addNested(item, shape.item, () => path().at(shape.kind === 'list' ? `[${name}]` : name));
    }
  };

  addObject(instance, () => top);
  return found;
}
