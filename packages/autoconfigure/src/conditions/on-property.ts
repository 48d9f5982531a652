import {
  type Condition,
  Conditional,
  type ConditionAnnotation,
  type ConditionContext,
  type ConditionOutcome,
  type Environment,
  ORDER,
  type Origin,
  UsageError,
} from '@vernal/boot';
import { maskValue } from '@vernal/boot/internal';
import { allMatch } from './outcomes.js';
import { ConditionOrder } from './condition-order.js';

/** The options of `@ConditionalOnProperty`. */
export interface PropertyConditionOptions {
  /** The value that the property must have, in any case. Without it, any value but `false` matches. */
  readonly havingValue?: string | number | boolean;
  /** Whether the condition matches where the property is not set. The default is `false`. */
  readonly matchIfMissing?: boolean;
  /** Goes before each name, with a dot. */
  readonly prefix?: string;
}

class PropertyCondition implements Condition {
  readonly [ORDER] = ConditionOrder.property;

  constructor(
    private readonly keys: readonly string[],
    private readonly expected: string | undefined,
    private readonly matchIfMissing: boolean,
  ) {}

  matches({ environment }: ConditionContext): ConditionOutcome {
    return allMatch(this.keys, (key) => this.#check(environment, key));
  }

  #check(environment: Environment, key: string): ConditionOutcome {
    const { expected } = this;
    const wanted = expected === undefined ? undefined : maskValue(key, expected);
    const remedy = wanted === undefined ? `Set ${key}` : `Set ${key} to ${wanted}`;
    const value = environment.getProperty(key);
    if (value === undefined) {
      if (expected === undefined && environment.getOrigin(`${key}[0]`)) {
        return { matched: true, reason: `the property ${key} is a list` };
      }
      const matched = this.matchIfMissing;
      return { matched, reason: `the property ${key} is not set`, ...(matched ? {} : { remedy }) };
    }

    // The explanation is masked, also where the secret comes in through a placeholder.
    const reason = `the property ${key} is "${environment.explain(key)[0]?.value}"`;
    const meanings = meaningsOf(key, value, environment.getOrigin(key));
    if (expected === undefined) {
      return meanings.includes('false')
        ? { matched: false, reason, remedy: `Change ${key}` }
        : { matched: true, reason };
    }
    return meanings.includes(expected.trim().toLowerCase())
      ? { matched: true, reason }
      : { matched: false, reason: `${reason}, not "${wanted}"`, remedy };
  }
}

/**
 * The value, trimmed and in lower case, and the boolean that it means. An `enabled` key has the words of the `Boolean`
 * type. For any other key `yes`, `on`, `no` and `off` are booleans only in YAML, as in Spring Boot.
 */
function meaningsOf(key: string, value: string, origin: Origin | undefined): string[] {
  const word = value.trim().toLowerCase();
  const isSwitch =
    /(^|[._-])enabled?$/i.test(key) || /[a-z]Enabled?$/.test(key) || /(^|\.)enable[-_A-Z][^.]*$/.test(key);
  if (isSwitch && word === '' && origin?.bare) return [word, 'true'];
  const isYamlBoolean = /^(yes|on|no|off)$/.test(word) && /\.ya?ml$/i.test(origin?.file ?? '');
  if (!isYamlBoolean && !(isSwitch && /^(yes|on|1|no|off|0)$/.test(word))) return [word];
  return [word, String(/^(yes|on|1)$/.test(word))];
}

/** Matches where a property, or each of several, is set to anything but `false`, or else to `havingValue`. */
export function ConditionalOnProperty(
  name: string | readonly string[],
  { havingValue, matchIfMissing = false, prefix }: PropertyConditionOptions = {},
): ConditionAnnotation {
  const names = typeof name === 'string' ? [name] : name;
  if (!Array.isArray(names) || names.length === 0 || names.some((each) => typeof each !== 'string' || each === '')) {
    throw new UsageError('@ConditionalOnProperty needs the name of a property.');
  }
  const keys = prefix ? names.map((each) => `${prefix.replace(/\.$/, '')}.${each}`) : names;
  const expected = havingValue === undefined || havingValue === '' ? undefined : String(havingValue);
  return Conditional(new PropertyCondition(keys, expected, matchIfMissing));
}
