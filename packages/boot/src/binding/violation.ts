import { InvalidPropertyError, type PropertySource } from '@vernal/core';
import {
  invalid,
  isSecretKey,
  MASK,
  maskText,
  missingProperty,
  printable,
  ResolvedValue,
  type PropertyPathView,
  type Setting,
} from '@vernal/core/internal';

/** A field that violates one or more rules. */
export interface Violation {
  readonly field: string;
  readonly value: unknown;
  /** The messages of the rules, which start with the field's name unless the user wrote them. */
  readonly messages: readonly string[];
}

/** The error for a violation, with the key, the text and the origin of the setting that caused it. */
export function violation(
  view: PropertyPathView,
  { field, value, messages }: Violation,
  sources: readonly PropertySource[],
): Error {
  const { key } = view;
  const highest = view.split().find((own) => own.setting ?? own.hasChildren);
  const whole = highest?.setting;
  const settings = whole ? [whole] : [...(highest?.settings() ?? [])];
  if (value === undefined && settings.length === 0) return missingProperty(sources, key);

  const resolvedValues = (whole || Array.isArray(value) ? settings : []).flatMap((setting) =>
    tryResolve(setting, sources),
  );
  const resolvedValue = whole && resolvedValues[0];
  const secret = isSecretKey(key) || resolvedValues.some((it) => it.secret);
  const text = resolvedValue?.text ?? textOf(value);
  const hide = (message: string): string => (secret && text ? maskQuotedValue(message, text) : message);
  const reason = messages.map((message) => maskText(hide(predicateOf(message, field)))).join(' and ');
  if (resolvedValue) return invalid(resolvedValue, reason);
  return new InvalidPropertyError({
    key,
    reason,
    value: text === undefined ? undefined : printable(text, secret),
    origin: settings[0]?.origin,
    advice: settings.length > 0 ? undefined : `That is its default. Set ${key} to another value.`,
  });
}

/** Masks a secret that a message quotes. A very short one is left: masking it would change other words and reveal it. */
export function maskQuotedValue(message: string, secret: string): string {
  return secret.length > 2 ? message.replaceAll(secret, MASK) : message;
}

/** The resolved value as a list of one, or an empty list if a placeholder in it cannot be resolved. */
export function tryResolve(setting: Setting, sources: readonly PropertySource[]): ResolvedValue[] {
  try {
    return [ResolvedValue.of(setting, sources)];
  } catch {
    return [];
  }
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
