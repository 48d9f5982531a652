import { readKey } from './binding/read-value.js';
import { InvalidProfileError } from './errors.js';
import { MAX_DEPTH } from './limits.js';
import type { Origin } from './sources/origin.js';
import type { PropertySource } from './sources/property-source.js';

/** Throws for a name that cannot be used in a file name or an expression, unless `vernal.profiles.validate` is false. */
export function checkProfileName(name: string, sources: readonly PropertySource[], origin?: Origin): void {
  if (/^[a-z0-9\u00c0-\uffff]([\w.+@\u00c0-\uffff-]*[a-z0-9\u00c0-\uffff])?$/i.test(name)) return;
  if (name.trim() !== '' && readKey(sources, 'vernal.profiles.validate', Boolean) === false) return;
  if (/^@.+@$/.test(name)) {
    const reason = "a valid profile name: it is a placeholder for Maven's resource filtering, which Vernal does not do";
    throw new InvalidProfileError(name, reason, origin, 'Write the name of the profile, or a ${placeholder}.');
  }
  const rule = 'use letters, digits and - _ . + @, and start and end with a letter or a digit';
  throw new InvalidProfileError(name, `a valid profile name: ${rule}`, origin);
}

/** Evaluates an expression of names, `!`, `&`, `|` and parentheses. A comma separates alternatives. */
export function matchesExpression(expression: string, profiles: readonly string[], origin?: Origin): boolean {
  const tokens = expression.match(/[()&|!,]|[^()&|!,\s]+/g) ?? [];
  let next = 0;
  const fail = (reason: string): never => {
    throw new InvalidProfileError(expression, `a valid profile expression: ${reason}`, origin);
  };

  const operand = (depth: number): boolean => {
    if (depth > MAX_DEPTH) fail(`it nests more than ${MAX_DEPTH} deep`);
    const token = tokens[next++];
    if (token === '!') return !operand(depth + 1);
    if (token === undefined || ')&|,'.includes(token)) return fail('a profile name is missing');
    if (token !== '(') return profiles.includes(token);
    const value = chain(depth + 1);
    return tokens[next++] === ')' ? value : fail('a parenthesis is not closed');
  };

  const chain = (depth: number): boolean => {
    const values = [operand(depth)];
    const operator = tokens[next];
    while (tokens[next] === '&' || tokens[next] === '|') {
      if (tokens[next++] !== operator) fail('& and | need parentheses to be mixed');
      values.push(operand(depth));
    }
    return operator === '&' ? !values.includes(false) : values.includes(true);
  };

  const alternatives = [chain(0)];
  while (next < tokens.length) {
    if (tokens[next++] !== ',') fail(`"${tokens[next - 1]}" is out of place`);
    alternatives.push(chain(0));
  }
  return alternatives.includes(true);
}
