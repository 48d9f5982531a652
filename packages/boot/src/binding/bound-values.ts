import type { Environment, Origin } from '@vernal/core';
import { fieldsOf, isSecretKey, MASK, maskValue, PropertyPathView, sourcesOf } from '@vernal/core/internal';
import { boundClassOf } from './bound-classes.js';
import { tryResolve } from './violation.js';

/** One value inside a bound instance. Secrets are masked, so every field can be printed. */
export interface BoundValue {
  /** The full key, such as `shop.tills[0].page-size`. */
  readonly key: string;
  /** The field names, entry names and indexes that lead to the value: `['tills', 0, 'pageSize']`. */
  readonly path: readonly (string | number)[];
  /** A value that JSON can hold. An empty list or object is a value too. */
  readonly value: unknown;
  /** The setting's text before conversion, with its placeholders resolved. Absent for a default. */
  readonly text?: string;
  /** Absent for a default. */
  readonly origin?: Origin;
}

/**
 * Lists the current values of a bound instance, each with its origin. `prefix` defaults to that of its
 * `@ConfigurationProperties`. Injected fields and fields without a value are left out.
 */
export function describeBoundValues(instance: object, environment: Environment, prefix?: string): BoundValue[] {
  const sources = sourcesOf(environment);
  const found: BoundValue[] = [];
  const enclosing = new Set<unknown>();

  /** `outer` is the enclosing list or object, whose own setting may be what the value was split from. */
  const add = (value: unknown, view: PropertyPathView, path: BoundValue['path'], outer?: PropertyPathView): void => {
    if (value === undefined || typeof value === 'function' || enclosing.has(value)) return;
    const own = view.setting ? view : outer;
    const children = childrenOf(value, view);
    if (children.length > 0) {
      enclosing.add(value);
      for (const [name, child, childView] of children) add(child, childView, [...path, name], own);
      enclosing.delete(value);
      return;
    }
    const setting = own?.setting;
    const [resolved] = setting ? tryResolve(setting, sources) : [];
    const isSecret = isSecretKey(view.key) || Boolean(resolved?.secret ?? setting?.secret);
    const mask = (text: string): string => (isSecret && text !== '' ? MASK : maskValue(view.key, text));
    found.push({
      key: view.key,
      path,
      value: toJsonValue(value, isSecret, mask),
      ...(resolved && { text: mask(resolved.text) }),
      ...(setting && { origin: setting.origin }),
    });
  };

  const view = PropertyPathView.root(sources).at(prefix ?? boundClassOf(instance.constructor)?.prefix ?? '');
  for (const [name, value, child] of childrenOf(instance, view)) add(value, child, [name]);
  return found;
}

type Child = readonly [name: string | number, value: unknown, view: PropertyPathView];

function childrenOf(value: unknown, view: PropertyPathView): Child[] {
  if (Array.isArray(value)) {
    // A list is taken from one source only.
    const source = view.split().find((own) => own.setting ?? own.hasChildren) ?? view;
    return value.map((item, index) => [index, item, source.at(`[${index}]`)]);
  }
  if (Object.prototype.toString.call(value) !== '[object Object]') return [];
  const object = value as Record<string, unknown>;
  if (Object.getPrototypeOf(Object.getPrototypeOf(object) ?? Object.prototype) === null) {
    return Object.entries(object).map(([name, item]) => [name, item, entryView(view, name)]);
  }
  return fieldsOf(object, (key) => view.at(key).hasChildren).map(({ name, key }) => [name, object[name], view.at(key)]);
}

function entryView(map: PropertyPathView, name: string): PropertyPathView {
  const bracketed = map.at(`[${name}]`);
  const isInBrackets = /[^\w.-]/.test(name) || (name.includes('.') && bracketed.setting !== undefined);
  return isInBrackets ? bracketed : map.at(name);
}

function toJsonValue(value: unknown, isSecret: boolean, mask: (text: string) => string): unknown {
  if (value === null) return null;
  if (typeof value === 'number' || typeof value === 'boolean') return isSecret ? MASK : value;
  if (Array.isArray(value)) return [];
  if (Object.prototype.toString.call(value) === '[object Object]') return {};
  // Binary data is usually a key or a certificate.
  if (ArrayBuffer.isView(value)) return MASK;
  return mask(value instanceof Date ? value.toJSON() : (value as { toString(): string }).toString());
}
