import type { SkippedBeanDefinition } from '../collect/switched-off.js';
import type { BeanDefinition } from '../definitions/bean-definition.js';
import { type InjectionSite, referTo } from '../definitions/errors/bean-reference.js';
import { ErasedTypeError, SettingInjectionError } from '../definitions/errors/wiring-errors.js';
import type { AnnotationPlanner } from './annotations/annotation-planner.js';
import { checkDefinition, type ScopeNames } from './check-definition.js';
import { checkCycles } from './cycles.js';
import { dependencyDescriptorsOf } from './dependency-descriptors.js';
import { neededBy } from './needed-by.js';
import {
  describePoint,
  type Injection,
  needsOf,
  type Plan,
  type PlannedBean,
  type InjectionPoint,
  usesOf,
} from './planned-bean.js';
import { type ResolutionFailure, isFailure, type Resolution, Resolver, type ResolverInputs } from './resolver.js';
import { noSuchBeanError, ambiguousBeanError } from './selection.js';
import { SettingsBinder } from './settings-binder.js';

/** The inputs of {@link createPlan}. */
export interface PlanInputs extends ResolverInputs {
  readonly scopes: ScopeNames;
  readonly annotations: AnnotationPlanner;
  /** Called only where there is such a cycle. */
  readonly allowsFieldCycles: () => boolean;
  /** Called only to explain a missing bean. */
  readonly switchedOff: () => readonly SkippedBeanDefinition[];
  /** The plan of a bean that already exists, such as a factory post-processor. It is reused. */
  readonly existing: (definition: BeanDefinition) => PlannedBean | undefined;
}

/** The result of {@link createPlan}. */
export interface PlanResult {
  readonly plan: Plan;
  readonly problems: readonly Error[];
  /** The validation of settings that is still running. Each resolves to further problems. */
  readonly validations: readonly Promise<Error[]>[];
}

type Problem =
  Error | { readonly definition: BeanDefinition; readonly point: InjectionPoint; readonly reason: ResolutionFailure };

/** The second stage: resolves the dependencies of these beans and of those they use, and collects every error. */
export function createPlan(roots: Iterable<BeanDefinition>, inputs: PlanInputs): PlanResult {
  const binder = new SettingsBinder(inputs);
  const plan = new Map<BeanDefinition, PlannedBean>();
  const found: Problem[] = [];
  const queue = new Set(roots);
  const enqueue = (used: BeanDefinition): void => {
    // A parent's bean is in the parent's plan.
    if (used.recipe.kind === 'foreign' || inputs.registry.definitions.has(used)) queue.add(used);
  };
  queue.forEach((definition) => {
    const bean = inputs.existing(definition) ?? planBean(definition, inputs, binder, found);
    plan.set(definition, bean);
    usesOf(bean).forEach(enqueue);
  });
  found.push(...binder.bindOptional(plan));
  return {
    plan,
    validations: binder.validations,
    problems: [...toErrors(found, plan, inputs), ...checkCycles(plan, inputs.allowsFieldCycles)],
  };
}

function planBean(
  definition: BeanDefinition,
  inputs: PlanInputs,
  binder: SettingsBinder,
  found: Problem[],
): PlannedBean {
  const { recipe } = definition;
  const invalid = checkDefinition(definition, inputs.scopes);
  if (invalid) found.push(invalid);

  const resolver = new Resolver(inputs, definition);
  let resolved = recipe.kind === 'class' && definition.dependsOn.length === 0 ? [] : resolver.resolvePrerequisites();
  const annotations = inputs.annotations.plan(definition);
  if (annotations) {
    found.push(...annotations.problems);
    resolved = [...annotations.interceptors.map(interceptorInjection), ...resolved];
  }
  let settings: object | undefined;
  let failure: Error | undefined;
  try {
    const declared = dependencyDescriptorsOf(definition, { readsSource: true }).map((descriptor) => ({
      point: descriptor.point,
      dependency: resolver.resolve(descriptor),
    }));
    resolved = resolved.length > 0 ? resolved.concat(declared) : declared;
    if (!definition.hasOptionalSettings) settings = binder.bind(definition);
  } catch (error) {
    failure = error instanceof Error ? error : new Error(String(error));
  }

  const injections = resolved.every(isResolved) ? resolved : separateFailures(definition, resolved, found);
  if (failure) found.push(failure);
  return { definition, injections, needs: needsOf(injections), annotations, settings };
}

/** An interceptor that is no singleton is looked up later: a prototype once for each bean, a scoped one in each call. */
function interceptorInjection(definition: BeanDefinition): Injection {
  const bean = { kind: 'bean', definition } as const;
  return { point: 'interceptor', dependency: definition.scope === 'singleton' ? bean : { kind: 'provider', of: bean } };
}

function isResolved(resolution: Resolution): resolution is Injection {
  return !isFailure(resolution.dependency);
}

function separateFailures(definition: BeanDefinition, resolved: Resolution[], found: Problem[]): Injection[] {
  for (const { point, dependency } of resolved)
    if (isFailure(dependency)) found.push({ definition, point, reason: dependency });
  return resolved.filter(isResolved);
}

function toErrors(found: readonly Problem[], plan: Plan, inputs: PlanInputs): Error[] {
  if (found.length === 0) return [];
  const pathTo = neededBy(plan);
  const skipped = inputs.switchedOff();
  return found.map((problem) => {
    if (problem instanceof Error) return problem;
    const { definition, point, reason } = problem;
    const site: InjectionSite = {
      bean: referTo(definition),
      point: describePoint(definition, point),
      path: pathTo(definition),
    };
    switch (reason.kind) {
      case 'missing':
        return noSuchBeanError(reason.query, inputs.registry, skipped, site);
      case 'ambiguous':
        return ambiguousBeanError(reason.query, reason.candidates, site);
      case 'erased':
        return new ErasedTypeError(site, reason.erasure, reason.reason);
      case 'setting':
        return new SettingInjectionError(site, reason.cause);
    }
  });
}
