import { isAsyncFunction } from 'node:util/types';
import type { AnnotationUse, MethodInterceptor } from '../../definitions/annotations/annotation.js';
import { describeUse } from '../../definitions/annotations/invalid-annotation-error.js';
import type { BeanDefinition } from '../../definitions/bean-definition.js';
import { hasMethod } from '../../definitions/callbacks.js';
import { sortByOrder } from '../../definitions/order.js';
import type { AnnotationPlan } from '../../plan/annotations/annotation-planner.js';
import { INTERCEPTOR_CYCLE_ADVICE } from '../../plan/cycles.js';
import { ProblemsError } from '../../support/errors/vernal-error.js';
import { classOf } from '../../support/token.js';
import type { BeanHolder } from '../bean-holder.js';
import type { Creation, Steps } from '../creation.js';
import { orderOfBean } from '../dependency-value.js';
import { type BeanMethod, type ChainLink, interceptedMethod } from './intercepted-method.js';

interface Owner {
  readonly holder: BeanHolder;
  /** The methods as they were before they were intercepted. */
  readonly methods: Map<string | symbol, BeanMethod>;
}

/** The bean that each annotated object first became. A factory can return an object that is a bean already. */
const owners = new WeakMap<object, Owner>();

/** The plan for an instance. A factory may return another class than it declares, which is only known now. */
export function annotationPlanFor(holder: BeanHolder, bean: unknown): AnnotationPlan | undefined {
  const { definition, plan, creator } = holder;
  const { kind } = definition.recipe;
  if (kind !== 'method' && kind !== 'factory' && kind !== 'product') return plan.annotations;
  const type = classOf(bean);
  if (!type) return undefined;
  if (type === plan.annotations?.type) return plan.annotations;
  if (holder.actualAnnotations?.type !== type) {
    holder.actualAnnotations = { type, plan: creator.annotations.plan(definition, type) };
    if (holder.actualAnnotations.plan) creator.annotations.recordClass(definition, type);
  }
  // An object that only implements the declared class still gets the annotations of that class.
  return holder.actualAnnotations.plan ?? plan.annotations;
}

/** Puts the intercepted methods on the instance itself, so that calls through `this` are intercepted too. */
export function* applyAnnotations(creation: Creation, bean: object, plan: AnnotationPlan): Steps<void> {
  const { holder } = creation;
  creation.step = 'its annotations';
  if (plan.problems.length > 0) throw plan.problems.length === 1 ? plan.problems[0]! : new ProblemsError(plan.problems);
  const owner = takeOwnership(holder, bean, plan);
  if (!owner) return;

  const interceptors = new Map<BeanDefinition, MethodInterceptor>();
  for (const definition of plan.interceptors) interceptors.set(definition, yield* interceptorOf(creation, definition));

  for (const [name, bindings] of plan.methods) {
    const method: unknown = owner.methods.get(name) ?? Reflect.get(bean, name);
    if (typeof method !== 'function') throw new TypeError(`its annotated member ${String(name)} is not a method`);
    owner.methods.set(name, method as BeanMethod);
    const sorted = sortByOrder(bindings, ({ interceptor }) => orderOfBean(interceptor, interceptors.get(interceptor)));
    const chain = sorted.map(({ interceptor, use }) => linkOf(holder, interceptors.get(interceptor)!, use));
    const value = interceptedMethod(bean, method as BeanMethod, chain);
    if (!Reflect.defineProperty(bean, name, { value, configurable: true, writable: true })) {
      throw new TypeError(`${String(name)}() cannot be intercepted, because the object is frozen or sealed`);
    }
  }
}

/** Gives nothing if the object is a bean of this context or of an ancestor already. */
function takeOwnership(holder: BeanHolder, bean: object, plan: AnnotationPlan): Owner | undefined {
  const { creator, definition } = holder;
  const previous = owners.get(bean);
  if (previous && creator.isOrDescendsFrom(previous.holder.creator)) {
    if (previous.holder !== holder) creator.annotations.recordClass(definition, undefined);
    return undefined;
  }
  if (previous && previous.holder.creator.state !== 'closed' && plan.methods.size > 0) {
    throw new Error(
      'the same object is a bean of another context, whose interceptors it uses. Make one for each context',
    );
  }
  const owner = { holder, methods: previous?.methods ?? new Map<string | symbol, BeanMethod>() };
  owners.set(bean, owner);
  return owner;
}

function* interceptorOf(creation: Creation, definition: BeanDefinition): Steps<MethodInterceptor> {
  const { creator } = creation.holder;
  if (definition.scope !== 'singleton' && definition.scope !== 'prototype') {
    return { intercept: (call) => (creator.getBean(definition) as MethodInterceptor).intercept(call) };
  }
  const made = creator.startAsDependency(creator.holderOf(definition), creation, INTERCEPTOR_CYCLE_ADVICE);
  if (made.state === 'failed') throw made.result;
  if (made.state !== 'done') yield made.settled;
  return made.result as MethodInterceptor;
}

/** Where no type says whether a method is sync, its results show whether an async interceptor changes it. */
function linkOf({ creator }: BeanHolder, interceptor: MethodInterceptor, use: AnnotationUse): ChainLink {
  if (use.isAsync !== undefined || !isAsyncFunction(Reflect.get(interceptor, 'intercept'))) return { interceptor, use };
  let hasWarned = false;
  const onResult = (result: unknown): void => {
    if (hasWarned || hasMethod(result, 'then')) return;
    hasWarned = true;
    creator.settings.warnings.add({
      code: 'ASYNC_INTERCEPTOR',
      message: `${describeUse(use)} is sync, but returns a promise, because ${interceptor.constructor.name}.intercept is async.`,
      fix: 'Make the method async, or the interceptor sync.',
      position: use.position,
      label: describeUse(use),
    });
  };
  return { interceptor, use, onResult };
}
