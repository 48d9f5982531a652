import type { AsyncLocalStorage } from 'node:async_hooks';
import { isAsyncFunction } from 'node:util/types';
import { createStorage } from '../async/storage.js';
import { referTo } from '../errors/bean-reference.js';
import { BeanAccessError } from '../errors/runtime-errors.js';
import type { MemberDeclaration } from '../metadata/declaration.js';
import { traitsOf } from '../metadata/traits.js';
import { methodOf } from '../plan/demands.js';
import type { Class } from '../tokens/token.js';
import { type Creation, runningCreation } from './creation.js';
import type { Slot } from './slot.js';

/** Tells which async `@Bean` method is calling after an `await`. It taxes every promise, so it is on only meanwhile. */
let callers: AsyncLocalStorage<Creation> | undefined;
let followed = 0;

/** Calls a `@Bean` method for the container. */
export function callFactory(
  creation: Creation,
  method: (...args: unknown[]) => unknown,
  self: object,
  args: unknown[],
): unknown {
  const hasSiblings = traitsOf(self.constructor as Class).beanMethods.length > 1;
  if (!hasSiblings || !isAsyncFunction(method)) return method.apply(self, args);
  followed++;
  const result = (callers ??= createStorage<Creation>()).run(creation, () =>
    method.apply(self, args),
  ) as Promise<unknown>;
  return result.finally(() => --followed === 0 && callers?.disable());
}

/** Makes each `@Bean` method of an instance give the managed bean when anyone but the container calls it. */
export function interceptBeanMethods<T extends object>(instance: T, host: Class, owner: Slot): T {
  for (const member of traitsOf(host).beanMethods) {
    if (member.isStatic || member.isPrivate) continue;
    const value = (): unknown => managedBean(owner, host, member);
    Reflect.defineProperty(instance, member.name, { value, configurable: true, writable: true });
  }
  return instance;
}

function managedBean(owner: Slot, host: Class, member: MemberDeclaration): unknown {
  const { creator } = owner;
  const slot = creator.slotOfMethod(owner.definition, host, member);
  const creation = creator.demand(slot, runningCreation() ?? callers?.getStore(), 'Take it as a parameter instead.');
  const isAsync =
    slot.hasAsyncFactory || isAsyncFunction(methodOf(host, member)) || member.emitted('design:returntype') === Promise;
  if (isAsync) return creation.settled.then(() => creation.result);
  if (creation.state === 'done') return creation.result;
  if (creation.state === 'failed') throw creation.result;
  throw new BeanAccessError(
    referTo(slot.definition),
    `has to wait for async work, so a call of ${String(member.name)}() cannot give it. Take it as a parameter instead.`,
  );
}
