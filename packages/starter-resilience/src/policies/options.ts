import { type Converter, type Environment, UsageError } from '@vernal/boot';

/**
 * Converts the numeric options that a decorator was given, which may be text with placeholders. Throws for a wrong value,
 * and for a name that is neither in `types` nor in `otherNames`.
 */
export function readOptions<Name extends string>(
  options: unknown,
  types: Readonly<Record<Name, Converter<number>>>,
  environment: Environment,
  otherNames: readonly string[] = [],
): Partial<Record<Name, number>> {
  const names = [...Object.keys(types), ...otherNames];
  if (typeof options !== 'object' || options === null || Array.isArray(options)) {
    throw new UsageError(`Its options must be an object with any of ${names.join(', ')}.`);
  }
  const values: Partial<Record<string, number>> = {};
  for (const [name, given] of Object.entries(options)) {
    if (!names.includes(name)) throw new UsageError(`It has no option "${name}". The options are ${names.join(', ')}.`);
    if (given === undefined || otherNames.includes(name)) continue;
    values[name] = readOption(name, given, types[name as Name], environment);
  }
  return values;
}

function readOption(name: string, given: unknown, type: Converter<number>, environment: Environment): number {
  // The environment's own error names the setting and its origin.
  if (typeof given === 'string' && given.includes('${')) return environment.resolveValue(given, type);
  const value = typeof given === 'string' || typeof given === 'number' ? type.convert(`${given}`) : undefined;
  if (value === undefined) throw new UsageError(`Its ${name} must be ${type.expected}, but is ${String(given)}.`);
  return value;
}
