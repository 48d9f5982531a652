import type {
  AnnotationCheckContext,
  AnnotationKey,
  AnnotationType,
  AnnotationUse,
} from '../../definitions/annotations/annotation.js';
import {
  annotationTypeOf,
  type InheritedAnnotation,
  isAnyAnnotationUsed,
} from '../../definitions/annotations/declared-annotations.js';
import { InvalidAnnotationError } from '../../definitions/annotations/invalid-annotation-error.js';
import { isAsyncMethod } from '../../definitions/annotations/methods.js';
import type { BeanDefinition } from '../../definitions/bean-definition.js';
import { hasMethod } from '../../definitions/callbacks.js';
import { declaredClassOf, methodHolderOf } from '../../definitions/define.js';
import { erasureOf } from '../../definitions/erasure.js';
import type { Registry } from '../../definitions/registry.js';
import type { Environment } from '../../environment/environment.js';
import { messageOf } from '../../support/errors/vernal-error.js';
import { append } from '../../support/graph/paths.js';
import type { Class, Token } from '../../support/token.js';
import { AnnotatedBean, type ResolvedUse } from './annotated-bean.js';

/** One interceptor around one method. */
export interface InterceptorBinding {
  readonly interceptor: BeanDefinition;
  readonly use: AnnotationUse;
}

/** How the annotations of a bean are applied to an instance of one class. */
export interface AnnotationPlan {
  readonly type: Class;
  /** The intercepted methods. Interceptors are in registration order, since an instance may compute its own order. */
  readonly methods: ReadonlyMap<string | symbol, readonly InterceptorBinding[]>;
  /** Each interceptor of any method, once. */
  readonly interceptors: readonly BeanDefinition[];
  readonly problems: readonly Error[];
}

/** Finds the annotations of one context's beans, checks them, and chooses their interceptors. */
export class AnnotationPlanner {
  /** Only a factory's result can differ from what was declared. `undefined` is a second name for another bean. */
  readonly #actualClasses = new Map<BeanDefinition, Class | undefined>();
  readonly #checkContext: AnnotationCheckContext;
  /** What the running check has looked for. */
  #beanKeys: (Token | string)[] = [];

  constructor(
    private readonly registry: Registry,
    environment: Environment,
  ) {
    this.#checkContext = {
      environment,
      findBeans: (key) => {
        this.#beanKeys.push(key);
        return registry.find(key);
      },
      findAnnotated: (annotation) => this.find(annotation),
    };
  }

  /** Every use of an annotation on this context's own beans, in registration order. */
  find<Options>(annotation: AnnotationKey<Options>): AnnotationUse<Options>[] {
    const wanted = annotationTypeOf(annotation, 'findAnnotated');
    if (!isAnyAnnotationUsed()) return [];
    return [...this.registry.definitions]
      .flatMap((definition) => AnnotatedBean.of(definition, this.#classOf(definition))?.uses ?? [])
      .filter(({ declared }) => declared.type === wanted)
      .map(({ use }) => use as AnnotationUse<Options>);
  }

  /** Records the class of what a factory has returned, so that {@link find} follows it from now on. */
  recordClass(definition: BeanDefinition, type: Class | undefined): void {
    this.#actualClasses.set(definition, type);
  }

  /** The plan for a bean, by default for its declared class. It is `undefined` if the class has no annotation. */
  plan(definition: BeanDefinition, type?: Class): AnnotationPlan | undefined {
    const bean = isAnyAnnotationUsed() ? AnnotatedBean.of(definition, type ?? this.#classOf(definition)) : undefined;
    if (!bean) return undefined;
    const problems = bean.misplaced.map(({ use, reason }) => new InvalidAnnotationError(use, reason));
    const uses = bean.expandClassUses();
    const types = new Set(uses.map(({ declared }) => declared.type));
    const interceptorsByType = new Map([...types].map((each) => [each, this.#interceptorsOf(each)]));

    // A use on a class is checked for each method, but what is wrong with all of them is reported once.
    const reported = new Map<InheritedAnnotation, string[]>();
    for (const resolved of uses) {
      const problem = this.#check(resolved, interceptorsByType.get(resolved.declared.type)!);
      if (!problem || reported.get(resolved.declared)?.includes(problem.reason)) continue;
      append(reported, resolved.declared, problem.reason);
      problems.push(problem);
    }

    const interceptors = this.#inRegistrationOrder(new Set([...interceptorsByType.values()].flat()));
    const methods = new Map<string | symbol, InterceptorBinding[]>();
    for (const interceptor of interceptors) {
      for (const { use, declared } of uses) {
        if (interceptorsByType.get(declared.type)!.includes(interceptor))
          append(methods, use.method!, { interceptor, use });
      }
    }
    return { type: bean.type, methods, interceptors, problems };
  }

  #classOf(definition: BeanDefinition): Class | undefined {
    const { recipe } = definition;
    if (recipe.kind === 'foreign') return undefined;
    if (this.#actualClasses.has(definition)) return this.#actualClasses.get(definition);
    const emitted = recipe.kind === 'method' ? recipe.member.emitted('design:returntype') : undefined;
    return declaredClassOf(definition) ?? (erasureOf(emitted) ? undefined : (emitted as Class));
  }

  #interceptorsOf({ interceptorClasses }: AnnotationType): BeanDefinition[] {
    return [...interceptorClasses].flatMap((type) => this.registry.find(type));
  }

  /** This context's own come before those of its ancestors. */
  #inRegistrationOrder(interceptors: ReadonlySet<BeanDefinition>): BeanDefinition[] {
    if (interceptors.size < 2) return [...interceptors];
    const sorted: BeanDefinition[] = [];
    for (let registry: Registry | undefined = this.registry; registry; registry = registry.parent) {
      for (const definition of registry.definitions) if (interceptors.has(definition)) sorted.push(definition);
    }
    return sorted;
  }

  #check({ use, declared }: ResolvedUse, interceptors: readonly BeanDefinition[]): InvalidAnnotationError | undefined {
    const { check, intercepted, interceptorClasses } = declared.type;
    const beanKeys = (this.#beanKeys = interceptors.length === 0 ? [...interceptorClasses] : []);
    // A copy reads the position, which is slow, so it is made only for an error.
    const asWritten = (): AnnotationUse => (declared.member ? use : { ...use, method: undefined });
    try {
      const reason = check?.(use, this.#checkContext) || (intercepted && interceptorProblem(use, interceptors));
      return reason ? Object.assign(new InvalidAnnotationError(asWritten(), reason), { beanKeys }) : undefined;
    } catch (cause) {
      return Object.assign(new InvalidAnnotationError(asWritten(), messageOf(cause), { cause }), { beanKeys });
    }
  }
}

function interceptorProblem(use: AnnotationUse, interceptors: readonly BeanDefinition[]): string | undefined {
  const { annotationName } = use.annotation;
  if (interceptors.length === 0) {
    return (
      'No bean intercepts it, so it would do nothing. ' +
      `Switch on the starter that it comes from, or declare a class with @Interceptor(${annotationName}).`
    );
  }
  for (const interceptor of interceptors) {
    if (!hasMethod(methodHolderOf(interceptor), 'intercept')) {
      return `Its interceptor ${interceptor.label} needs a method intercept(call).`;
    }
    const type = declaredClassOf(interceptor);
    if (use.isAsync === false && type && isAsyncMethod(type, 'intercept')) {
      return `${interceptor.label}.intercept is async, so ${String(use.method)}() would return a promise. Make that method async too.`;
    }
  }
  return undefined;
}
