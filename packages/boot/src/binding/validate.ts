import type { PropertyType } from '@vernal/core';
import { fieldsOf, kebabCase, shapeOf, type PropertyPathView } from '@vernal/core/internal';
import type { BoundInstance } from './bound-instance.js';
import { brokenRulesOf } from './class-validator.js';
import { violation } from './violation.js';

/** What breaks a rule in a bound instance and in the objects inside it, whether a setting or a default gave the value. */
export function validate({ instance, branch: top, objects, sources }: BoundInstance): Error[] {
  const problems: Error[] = [];
  const seen = new Set<object>();

  const checkObject = (object: object, place: () => PropertyPathView): void => {
    if (seen.has(object)) return;
    seen.add(object);
    const values = object as Record<string, unknown>;
    const { branch = place(), fields = fieldsOf(object), failed } = objects.get(object) ?? {};
    const broken = brokenRulesOf(object);
    for (const { name, required } of fields) if (required && values[name] === undefined) broken.set(name, []);
    for (const [name, messages] of broken) {
      if (!failed?.has(name))
        problems.push(violation(branch.at(kebabCase(name)), { field: name, value: values[name], messages }, sources));
    }
    for (const { name, key, type } of fields) if (type) checkInside(values[name], type, () => branch.at(key));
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
