import type { PropertyType } from '@vernal/core';
import { fieldsOf, kebabCase, shapeOf, type PropertyPathView } from '@vernal/core/internal';
import type { BoundInstance } from './bound-instance.js';
import { violatedRulesOf } from './class-validator.js';
import { violation } from './violation.js';

/** Returns an error for each rule that a bound instance or a nested object violates. Default values are checked too. */
export function validate({ instance, view: top, objects, sources }: BoundInstance): Error[] {
  const problems: Error[] = [];
  const seen = new Set<object>();

  const checkObject = (object: object, place: () => PropertyPathView): void => {
    if (seen.has(object)) return;
    seen.add(object);
    const values = object as Record<string, unknown>;
    const { view = place(), fields = fieldsOf(object), failed } = objects.get(object) ?? {};
    const violated = violatedRulesOf(object);
    for (const { name, required } of fields) if (required && values[name] === undefined) violated.set(name, []);
    for (const [name, messages] of violated) {
      if (!failed?.has(name))
        problems.push(violation(view.at(kebabCase(name)), { field: name, value: values[name], messages }, sources));
    }
    for (const { name, key, type } of fields) if (type) checkInside(values[name], type, () => view.at(key));
  };

  const checkInside = (value: unknown, type: PropertyType, place: () => PropertyPathView): void => {
    if (typeof value !== 'object' || value === null) return;
    const shape = shapeOf(type);
    if (shape.kind === 'scalar') return;
    if (shape.kind === 'object') return checkObject(value, place);
    for (const [name, item] of Object.entries(value)) {
      checkInside(item, shape.item, () => place().at(shape.kind === 'list' ? `[${name}]` : name));
    }
  };

  checkObject(instance, () => top);
  return problems;
}
