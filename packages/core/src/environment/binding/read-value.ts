import { ProblemsError } from '../../support/errors/vernal-error.js';
import { Template } from '../placeholder-syntax.js';
import { missingProperty, PlaceholderResolver } from '../placeholders.js';
import { shapeOf, type PropertyType } from '../property-type.js';
import { findPlaceholder, findSetting } from '../sources/property-path-view.js';
import type { PropertySource } from '../sources/property-source.js';
import { Binding } from './binding.js';
import { convert } from './conversion.js';
import { ResolvedValue } from './resolved-value.js';

/** The value of a key as a type, or `undefined` if it is not set. */
export function readKey(
  sources: readonly PropertySource[],
  key: string,
  type: PropertyType,
  find = findSetting,
): unknown {
  const shape = shapeOf(type);
  if (shape.kind === 'scalar') {
    const setting = find(sources, key);
    return setting && convert(ResolvedValue.of(setting, sources), shape.converter);
  }
  const binding = new Binding(sources);
  const value = binding.bind(binding.root.at(key), type);
  if (binding.problems.length > 0) throw oneError(binding.problems);
  if (value !== undefined || shape.kind !== 'list') return value;
  // A variable outside the prefix is found by its full name only.
  const variable = find(sources, key);
  return variable && binding.convert(ResolvedValue.of(variable, sources), shape);
}

/** Resolves and converts a text. A text that is exactly one placeholder can also give a list, a map or an object. */
export function readExpression(sources: readonly PropertySource[], expression: string, type: PropertyType): unknown {
  const resolver = new PlaceholderResolver(sources);
  const { only } = new Template(expression);
  let subject: string | undefined;
  if (only) {
    const key = resolver.resolve(expression.slice(only.start, only.separator ?? only.end)).replaceAll('\\:', ':');
    const value = readKey(sources, key, type, findPlaceholder);
    if (value !== undefined) return value;
    if (only.separator === undefined) throw missingProperty(sources, key);
    subject = `The default of ${key}`;
  }
  const text = resolver.resolve(expression);
  subject ??= resolver.keys.length > 0 ? `The value made from ${resolver.keys.join(' and ')}` : 'The value';
  return new Binding(sources).convert(new ResolvedValue(text, subject, resolver), shapeOf(type));
}

/** Returns the only problem, or a `ProblemsError` that holds all of them. */
export function oneError(problems: readonly Error[]): Error {
  return problems.length === 1 ? problems[0]! : new ProblemsError(problems);
}
