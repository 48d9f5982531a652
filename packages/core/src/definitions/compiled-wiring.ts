// What the types that `@vernal/compiler` records mean for a bean.
import { type CompiledType, PRIMITIVES, tokenOfType } from '../metadata/compiled-type.js';
import type { Token } from '../support/token.js';
import { all, type Dependency, optional, provider } from './dependency.js';
import { erasureOf } from './erasure.js';
import type { ErasureCause } from './errors/wiring-errors.js';

/** Why a type names no bean. */
export class Unwired {
  readonly kind = 'erased';

  constructor(
    readonly erasure: ErasureCause,
    readonly reason?: string,
  ) {}
}

/** The dependency that the type of a parameter or a field asks for. */
export function dependencyOfType(type: CompiledType): Dependency | Unwired {
  if (typeof type === 'function' || (type.kind !== 'optional' && type.kind !== 'provider' && type.kind !== 'array')) {
    return keyOf(type);
  }
  const inner = type.kind === 'array' ? keyOf(type.of) : dependencyOfType(type.of);
  if (inner instanceof Unwired) return inner;
  return type.kind === 'array' ? all(inner as Token) : type.kind === 'optional' ? optional(inner) : provider(inner);
}

/** What the bean of a `@Bean` method with this result is known by. */
export function beanTypeOf(result: CompiledType): Token | Unwired {
  if (typeof result === 'function') return result;
  if (result.kind === 'promise' || result.kind === 'optional') return beanTypeOf(result.of);
  if (result.kind === 'primitive') return PRIMITIVES[result.name] as Token;
  if (result.kind === 'literals') return typeof result.values[0] === 'string' ? String : Number;
  return result.kind === 'array' ? Array : keyOf(result);
}

function keyOf(type: CompiledType): Token | Unwired {
  const kind = typeof type === 'object' && type.kind;
  if (kind === 'primitive' || kind === 'literals') return new Unwired('primitive');
  if (kind === 'promise') return new Unwired('promise');
  const token = tokenOfType(type);
  if (typeof token === 'string') return new Unwired('unresolved', token);
  const erasure = typeof token === 'function' ? erasureOf(token) : undefined;
  return erasure ? new Unwired(erasure) : token;
}
