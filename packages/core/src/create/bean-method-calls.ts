import { isAsyncFunction } from 'node:util/types';
import { defineMethod } from '../definitions/define.js';
import { referTo } from '../definitions/errors/bean-reference.js';
import { BeanAccessError } from '../definitions/errors/runtime-errors.js';
import type { MemberDeclaration } from '../definitions/declarations/declaration.js';
import { mergedMetadataOf } from '../definitions/declarations/merged-metadata.js';
import { methodOf } from '../plan/dependency-descriptors.js';
import type { Class } from '../support/token.js';
import { currentCreation } from './creation.js';
import type { BeanHolder } from './bean-holder.js';

/** Replaces each `@Bean` method of an instance, so that a call from application code returns the managed bean. */
export function interceptBeanMethods<T extends object>(instance: T, host: Class, owner: BeanHolder): T {
  for (const member of mergedMetadataOf(host).beanMethods) {
    if (member.isStatic || member.isPrivate) continue;
    let holder: BeanHolder | undefined;
    const value = (): unknown => managedBean((holder ??= holderOfMethod(owner, host, member)), host, member);
    Reflect.defineProperty(instance, member.name, { value, configurable: true, writable: true });
  }
  return instance;
}

/** The holder of the method's bean. If that bean is switched off or overridden, the holder of its replacement. */
function holderOfMethod(
  { creator, definition: owner }: BeanHolder,
  host: Class,
  member: MemberDeclaration,
): BeanHolder {
  for (const definition of creator.plan.keys()) {
    const { recipe } = definition;
    const isOwn = recipe.kind === 'method' && recipe.owner === owner && recipe.member === member;
    if (isOwn) return creator.holderOf(definition);
  }
  const { type, name, isNameGiven } = defineMethod(owner, host, member);
  return creator.holderOf(creator.selectDefinition(isNameGiven || !type ? name : type));
}

function managedBean(holder: BeanHolder, host: Class, member: MemberDeclaration): unknown {
  const { creator, definition } = holder;
  const isDeclaredAsync = isAsyncFunction(methodOf(host, member)) || member.emitted('design:returntype') === Promise;
  const proxy = isDeclaredAsync || holder.hasAsyncFactory ? undefined : creator.proxyForCaller(definition);
  if (proxy) return proxy;

  const advice = 'Take it as a parameter instead, through lazy() or provider().';
  const creation = creator.startAsDependency(holder, currentCreation(), advice);
  if (isDeclaredAsync || holder.hasAsyncFactory) {
    return creation.settled.then(() => creator.preventCapture(definition, creation.result));
  }
  if (creation.state === 'done') return creation.result;
  if (creation.state === 'failed') throw creation.result;
  throw new BeanAccessError(
    referTo(holder.definition),
    `has to wait for async work, so a call of ${String(member.name)}() cannot give it. Take it as a parameter instead.`,
  );
}
