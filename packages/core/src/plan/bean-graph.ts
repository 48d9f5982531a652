import type { SkippedBeanDefinition } from '../collect/switched-off.js';
import type { ConditionOutcome } from '../definitions/conditions/condition.js';
import type { BeanDefinition } from '../definitions/bean-definition.js';
import { declaredOrderOf, tokensOf } from '../definitions/define.js';
import { LOWEST_PRECEDENCE, sortByOrder } from '../definitions/order.js';
import { type BeanReference, referTo } from '../definitions/errors/bean-reference.js';
import type { SwitchedOffBean } from '../definitions/errors/wiring-errors.js';
import { describeToken } from '../support/token.js';
import type { AnnotationPlan } from './annotations/annotation-planner.js';
import { beansOf, describePoint, type Plan } from './planned-bean.js';

/** One bean of a {@link BeanGraph}. */
export interface BeanGraphNode extends BeanReference {
  /** Its index in `beans`. Names may repeat; ids do not. */
  readonly id: number;
  /** How it is made. `foreign` is a bean of a parent context or of tsyringe's root container. */
  readonly kind: 'class' | 'settings' | 'method' | 'factory' | 'product' | 'instance' | 'foreign';
  /** The names of the tokens that match it. */
  readonly tokens: readonly string[];
  readonly scope: string;
  readonly lazy: boolean;
  /** The conditions that it passed: its own, then those of what declares it. */
  readonly conditions: readonly { readonly conditionOn: string; readonly outcome: ConditionOutcome }[];
  /** Its dependencies, one for each injection point. */
  readonly dependencies: readonly {
    readonly id: number;
    /** Such as `constructor parameter 2`, `field mailer`, `dependsOn`, `interceptor`, or `owner` for a `@Bean` method's class. */
    readonly point: string;
    /** Whether it is injected through a provider or a proxy, and so need not exist first. */
    readonly deferred: boolean;
  }[];
  /** Its intercepted methods, if it has any, each with its interceptors by declared order, outermost first. */
  readonly interceptedMethods?: readonly {
    readonly method: string;
    readonly chain: readonly { readonly id: number; readonly annotation: string }[];
  }[];
}

/** A context's plan as plain data. */
export interface BeanGraph {
  /** The beans that are on, in registration order. */
  readonly beans: readonly BeanGraphNode[];
  /** The beans that conditions switched off, each with the names of its tokens. */
  readonly switchedOff: readonly (SwitchedOffBean & { readonly tokens: readonly string[] })[];
}

/** Describes a plan. */
export function toBeanGraph(
  plan: Plan,
  skipped: readonly SkippedBeanDefinition[],
  conditionsOf: (definition: BeanDefinition) => BeanGraphNode['conditions'],
  isLazy: (definition: BeanDefinition) => boolean,
): BeanGraph {
  const ids = new Map([...plan.keys()].map((definition, id) => [definition, id]));
  const idOf = (definition: BeanDefinition): number => ids.get(definition) ?? ids.set(definition, ids.size).size - 1;
  const tokenNames = (definition: BeanDefinition): string[] => [...new Set(tokensOf(definition).map(describeToken))];

  const beans: BeanGraphNode[] = [];
  for (const [definition, id] of ids) {
    const planned = plan.get(definition);
    const dependencies = (planned?.injections ?? []).flatMap(({ point, dependency }) => {
      const eager = beansOf(dependency, false);
      return beansOf(dependency, true).map((used) => ({
        id: idOf(used),
        point: describePoint(definition, point),
        deferred: !eager.includes(used),
      }));
    });
    beans.push({
      id,
      ...referTo(definition),
      kind: planned ? definition.recipe.kind : 'foreign',
      tokens: tokenNames(definition),
      scope: definition.scope,
      lazy: isLazy(definition),
      conditions: conditionsOf(definition),
      dependencies,
      ...(planned?.annotations?.methods.size && {
        interceptedMethods: interceptedMethodsOf(planned.annotations, idOf),
      }),
    });
  }
  const switchedOff = skipped.map(({ definition, ...why }) => ({
    bean: referTo(definition),
    tokens: tokenNames(definition),
    ...why,
  }));
  return { beans, switchedOff };
}

function interceptedMethodsOf(
  { methods }: AnnotationPlan,
  idOf: (definition: BeanDefinition) => number,
): BeanGraphNode['interceptedMethods'] {
  return [...methods].map(([method, bindings]) => {
    const sorted = sortByOrder(bindings, ({ interceptor }) => declaredOrderOf(interceptor) ?? LOWEST_PRECEDENCE);
    const chain = sorted.map(({ interceptor, use }) => ({
      id: idOf(interceptor),
      annotation: use.annotation.annotationName,
    }));
    return { method: String(method), chain };
  });
}
