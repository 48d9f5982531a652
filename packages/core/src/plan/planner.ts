import type { SkippedBeanDefinition } from '../collect/switched-off.js';
import type { BeanDefinition } from '../definitions/bean-definition.js';
import { type InjectionSite, referTo } from '../definitions/errors/bean-reference.js';
import { ErasedTypeError, SettingInjectionError } from '../definitions/errors/wiring-errors.js';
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
import { type Fault, isFault, type Resolution, Resolver, type Sources } from './resolver.js';
import { noSuchBeanError, ambiguousBeanError } from './selection.js';

/** What a plan is drawn up from. */
export interface PlanInputs extends Sources {
  readonly scopes: ScopeNames;
  /** Called only where there is such a cycle. */
  readonly allowsFieldCycles: () => boolean;
  /** Called only to explain a missing bean. */
  readonly switchedOff: () => readonly SkippedBeanDefinition[];
  /** The plan of a bean that already exists, as a factory post-processor does. It is not drawn up again. */
  readonly existing: (definition: BeanDefinition) => PlannedBean | undefined;
}

type Finding = Error | { readonly definition: BeanDefinition; readonly point: InjectionPoint; readonly fault: Fault };

/** The second stage: resolves every dependency of these beans, and of those they use, and finds all that is wrong. */
export function createPlan(roots: Iterable<BeanDefinition>, inputs: PlanInputs): { plan: Plan; problems: Error[] } {
  const plan = new Map<BeanDefinition, PlannedBean>();
  const findings: Finding[] = [];
  const queue = new Set(roots);
  const enqueue = (used: BeanDefinition): void => {
    // A parent's bean is in the parent's plan.
    if (used.recipe.kind === 'foreign' || inputs.registry.definitions.has(used)) queue.add(used);
  };
  queue.forEach((definition) => {
    const bean = inputs.existing(definition) ?? planBean(definition, inputs, findings);
    plan.set(definition, bean);
    usesOf(bean).forEach(enqueue);
  });
  return {
    plan,
    problems: [...toErrors(findings, plan, inputs), ...checkCycles(plan, inputs.allowsFieldCycles)],
  };
}

function planBean(definition: BeanDefinition, inputs: PlanInputs, findings: Finding[]): PlannedBean {
  const { recipe } = definition;
  const flaw = checkDefinition(definition, inputs.scopes);
  if (flaw) findings.push(flaw);

  const resolver = new Resolver(inputs, definition);
  let resolved = recipe.kind === 'class' && definition.dependsOn.length === 0 ? [] : resolver.resolvePrerequisites();
  let settings: object | undefined;
  let failure: Error | undefined;
  try {
    const demanded = dependencyDescriptorsOf(definition).map((demand) => ({
      point: demand.point,
      dependency: resolver.resolve(demand),
    }));
    resolved = resolved.length > 0 ? resolved.concat(demanded) : demanded;
    if (recipe.kind === 'settings') {
      const { environment, registry, warnings } = inputs;
      settings = recipe.read(environment, inputs.getLogger(definition.label), registry.definitions, warnings);
    }
  } catch (error) {
    failure = error instanceof Error ? error : new Error(String(error));
  }

  const injections = resolved.every(isWired) ? resolved : setFaultsAside(definition, resolved, findings);
  if (failure) findings.push(failure);
  return { definition, injections, needs: needsOf(injections), settings };
}

function isWired(resolution: Resolution): resolution is Injection {
  return !isFault(resolution.dependency);
}

function setFaultsAside(definition: BeanDefinition, resolved: Resolution[], findings: Finding[]): Injection[] {
  for (const { point, dependency } of resolved)
    if (isFault(dependency)) findings.push({ definition, point, fault: dependency });
  return resolved.filter(isWired);
}

function toErrors(findings: readonly Finding[], plan: Plan, inputs: PlanInputs): Error[] {
  if (findings.length === 0) return [];
  const pathTo = neededBy(plan);
  const absentees = inputs.switchedOff();
  return findings.map((finding) => {
    if (finding instanceof Error) return finding;
    const { definition, point, fault } = finding;
    const site: InjectionSite = {
      bean: referTo(definition),
      point: describePoint(definition, point),
      path: pathTo(definition),
    };
    switch (fault.kind) {
      case 'missing':
        return noSuchBeanError(fault.query, inputs.registry, absentees, site);
      case 'ambiguous':
        return ambiguousBeanError(fault.query, fault.rivals, site);
      case 'erased':
        return new ErasedTypeError(site, fault.erasure);
      case 'setting':
        return new SettingInjectionError(site, fault.cause);
    }
  });
}
