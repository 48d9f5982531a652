import { InvalidPropertyError, type PropertySource, type PropertyType } from '@vernal/core';
import {
  fieldsOf,
  invalid,
  isSecretKey,
  kebabCase,
  MASK,
  maskText,
  missingProperty,
  printable,
  ResolvedValue,
  shapeOf,
  type Branch,
} from '@vernal/core/internal';
import type { BoundInstance } from './bound-instance.js';
import { brokenRulesOf } from './class-validator.js';

/** What breaks a rule in a bound instance and in the objects inside it, whether a setting or a default gave the value. */
export function validate({ instance, branch: top, objects, sources }: BoundInstance): Error[] {
  const problems: Error[] = [];
  const seen = new Set<object>();

  const checkObject = (object: object, place: () => Branch): void => {
    if (seen.has(object)) return;
    seen.add(object);
    const values = object as Record<string, unknown>;
    const { branch = place(), fields = fieldsOf(object), failed } = objects.get(object) ?? {};
    const broken = brokenRulesOf(object);
    for (const { name, required } of fields) if (required && values[name] === undefined) broken.set(name, []);
    for (const [name, messages] of broken) {
      if (!failed?.has(name))
        problems.push(violation(branch.at(kebabCase(name)), name, values[name], messages, sources));
    }
    for (const { name, key, type } of fields) if (type) checkInside(values[name], type, () => branch.at(key));
  };

  const checkInside = (value: unknown, type: PropertyType, place: () => Branch): void => {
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

function violation(
  branch: Branch,
  field: string,
  value: unknown,
  messages: readonly string[],
  sources: readonly PropertySource[],
): Error {
  const [winner] = branch.split().flatMap((own) => own.setting ?? [...own.settings()].slice(0, 1));
  if (value === undefined && !winner) return missingProperty(sources, branch.key);

  const isGroup = Array.isArray(value) || (typeof value === 'object' && winner?.name !== branch.setting?.name);
  const reading = winner && !isGroup ? ResolvedValue.of(winner, sources) : undefined;
  const secret = reading?.secret ?? isSecretKey(branch.key);
  const text = reading?.text ?? textOf(value);
  // A rule's own message may quote the value. Masking a very short one would garble words, and so give it away.
  const hide = (message: string): string =>
    maskText(secret && text && text.length > 2 ? message.replaceAll(text, MASK) : message);
  const reason = messages.map((message) => hide(predicateOf(message, field))).join(' and ');
  if (reading) return invalid(reading, reason);
  const advice = winner ? undefined : `That is its default. Set ${branch.key} to another value.`;
  const shown = text === undefined ? undefined : printable(text, secret);
  return new InvalidPropertyError({ key: branch.key, reason, value: shown, origin: winner?.origin, advice });
}

/** A scalar or a list of scalars, as it would be written. */
function textOf(value: unknown): string | undefined {
  const items: unknown[] = Array.isArray(value) ? value : [value];
  const isScalar = (item: unknown): boolean => typeof item !== 'object' || item instanceof URL;
  return value !== undefined && items.every(isScalar) ? items.join(',') : undefined;
}

/** Rewords `pageSize must not be less than 1` to follow a key. */
function predicateOf(message: string, field: string): string {
  if (message.startsWith(`${field} `)) return message.slice(field.length + 1);
  const each = `each value in ${field} `;
  return message.startsWith(each)
    ? `has values that each ${message.slice(each.length)}`
    : `must meet its rule (${message})`;
}
