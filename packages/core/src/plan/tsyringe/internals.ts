import type { Class } from '../../support/token.js';
import type { TsyringeContainer } from './container-type.js';
import { descriptorsOf } from './parameters.js';

/** One registration of a token. */
export interface Registration {
  readonly provider: { readonly useClass?: unknown; readonly useToken?: unknown; readonly useFactory?: unknown };
  /** The singleton, once it has been built. */
  readonly instance?: unknown;
}

interface ByToken<T> {
  readonly _registryMap: ReadonlyMap<unknown, readonly T[]>;
}

/** The private members of a tsyringe 4 container that the bridge uses. */
export interface ContainerInternals {
  readonly _registry: ByToken<Registration>;
  readonly interceptors: { readonly preResolution: ByToken<unknown>; readonly postResolution: ByToken<unknown> };
  disposables: Pick<Set<unknown>, 'forEach'> & { add(instance: unknown): unknown };
  construct: (this: object, type: unknown, context: object) => unknown;
  resolveRegistration: (registration: Registration, context: object) => unknown;
  executePreResolutionInterceptor: (token: unknown, kind: string) => void;
  executePostResolutionInterceptor: (token: unknown, result: unknown, kind: string) => void;
}

/** A container with its private members. */
export function internalsOf(container: TsyringeContainer): ContainerInternals {
  return container as unknown as ContainerInternals;
}

/** A container's own registrations of a token, oldest first. Unlike `isRegistered`, it works on a disposed container. */
export function registrationsOf(container: TsyringeContainer, token: unknown): readonly Registration[] {
  return internalsOf(container)._registry._registryMap.get(token) ?? [];
}

/** The tokens that have a `beforeResolution` or `afterResolution` callback. */
export function interceptedTokensOf(container: TsyringeContainer): unknown[] {
  const { preResolution, postResolution } = internalsOf(container).interceptors;
  const entries = [...preResolution._registryMap, ...postResolution._registryMap];
  return entries.filter(([, callbacks]) => callbacks.length > 0).map(([token]) => token);
}

/** Resolves one registration in a container, with a resolution context of its own. */
export function resolveRegistration(container: TsyringeContainer, registration: Registration): unknown {
  return internalsOf(container).resolveRegistration(registration, { scopedResolutions: new Map() });
}

/** The tokens that tsyringe resolves in order to resolve a registration. Those of a `useFactory` are unknown. */
export function tokensUsedBy({ provider: { useClass, useToken } }: Registration, token: unknown): unknown[] {
  return useClass === token ? parameterTokensOf(useClass) : [useClass ?? useToken];
}

/** The tokens of a class's constructor parameters. */
export function parameterTokensOf(type: unknown): unknown[] {
  if (typeof type !== 'function') return [];
  const emitted = (Reflect.getMetadata('design:paramtypes', type) ?? []) as unknown[];
  // `@injectable` has written descriptors over some of the emitted types, and a subclass inherits that array.
  const parameters = Object.values({ ...emitted, ...descriptorsOf(type as Class) });
  return parameters.map((each) => (typeof each === 'object' && each && 'token' in each ? each.token : each));
}
