import { UsageError } from '../support/errors/vernal-error.js';
import type { Token } from '../support/token.js';
import { type CompiledType, tokenOfType } from './compiled-type.js';

/** The token that an interface is injected by, for `getBean` and for overrides. It needs `@vernal/compiler`. */
export function tokenOf<T>(): Token<T>;
export function tokenOf(type?: CompiledType): Token {
  if (type === undefined) {
    throw new UsageError(
      'tokenOf() was not given its type. Write it as tokenOf<TheInterface>(), in a file that @vernal/compiler compiles.',
    );
  }
  const token = tokenOfType(type);
  if (typeof token === 'string') throw new UsageError(`tokenOf() has no token for its type: ${token}.`);
  return token;
}
