import type { Absentee } from '../collect/switched-off.js';
import type { BeanDefinition } from '../definitions/bean-definition.js';
import { type InjectionSite, referTo } from '../errors/bean-reference.js';
import { ErasedTypeError, SettingInjectionError } from '../errors/wiring-errors.js';
import type { Scopes } from '../scopes/scopes.js';
import { checkDefinition } from './check-definition.js';
import { checkCycles } from './cycles.js';
import { demandsOf } from './demands.js';
import { neededBy } from './needed-by.js';
import {
  beansOf,
  describePoint,
  type Injection,
  type Plan,
  type PlannedBean,
  type Point,
  type Wire,
} from './planned-bean.js';
import { type Fault, isFault, Resolver, type Sources } from './resolver.js';
import { absence, ambiguity } from './selection.js';

/** What a plan is drawn up from. */
export interface PlanInputs extends Sources {
  readonly scopes: Scopes;
  /** Called only where there is such a cycle. */
  readonly allowsFieldCycles: () => boolean;
  /** Called only to explain a missing bean. */
  readonly switchedOff: () => readonly Absentee[];
  /** The plan of a bean that already exists, as a factory post-processor does. It is not drawn up again. */
  readonly existing: (definition: BeanDefinition) => PlannedBean | undefined;
}

type Finding = Error | { readonly definition: BeanDefinition; readonly point: Point; readonly fault: Fault };

/** The second stage: resolves every dependency of these beans, and of those they use, and finds all that is wrong. */
export function drawUpPlan(roots: Iterable<BeanDefinition>, inputs: PlanInputs): { plan: Plan; problems: Error[] } {
  const plan = new Map<BeanDefinition, PlannedBean>();
  const findings: Finding[] = [];
  const queue = new Set(roots);
  for (const definition of queue) {
    const bean = inputs.existing(definition) ?? planBean(definition, inputs, findings);
    plan.set(definition, bean);
    for (const { wire } of bean.injections) {
      for (const used of beansOf(wire, true)) {
        // A parent's bean is in the parent's plan.
        if (used.recipe.kind === 'foreign' || inputs.registry.definitions.has(used)) queue.add(used);
      }
    }
  }
  return {
    plan,
    problems: [...toErrors(findings, plan, inputs), ...checkCycles(plan, inputs.allowsFieldCycles)],
  };
}

function planBean(definition: BeanDefinition, inputs: PlanInputs, findings: Finding[]): PlannedBean {
  const { recipe } = definition;
  const resolver = new Resolver(inputs, definition);
  const injections: Injection[] = [];
  const needs: BeanDefinition[] = [];
  const add = (point: Point, result: Wire | Fault): void => {
    if (isFault(result)) return void findings.push({ definition, point, fault: result });
    injections.push({ point, wire: result });
    beansOf(result, false, needs);
  };

  const flaw = checkDefinition(definition, inputs.scopes);
  if (flaw) findings.push(flaw);
  for (const key of definition.dependsOn)
    for (const result of resolver.resolvePrerequisite(key)) add('dependsOn', result);
  if (recipe.kind === 'method' && !recipe.member.isStatic) add('owner', { kind: 'bean', definition: recipe.owner });
  if (recipe.kind === 'product') add('owner', { kind: 'bean', definition: recipe.factory });
  if (recipe.kind === 'foreign') for (const used of recipe.uses) add('dependsOn', { kind: 'bean', definition: used });

  let settings: object | undefined;
  try {
    for (const demand of demandsOf(definition)) add(demand.point, resolver.resolve(demand));
    if (recipe.kind === 'settings') {
      settings = recipe.read(inputs.environment, inputs.getLogger(definition.label), inputs.registry.definitions);
    }
  } catch (error) {
    findings.push(error instanceof Error ? error : new Error(String(error)));
  }
  return { definition, injections, needs, settings };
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
        return absence(fault.query, inputs.registry, absentees, site);
      case 'ambiguous':
        return ambiguity(fault.query, fault.rivals, site);
      case 'erased':
        return new ErasedTypeError(site, fault.erasure);
      case 'setting':
        return new SettingInjectionError(site, fault.cause);
    }
  });
}
