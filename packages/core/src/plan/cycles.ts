import type { BeanDefinition } from '../definitions/bean-definition.js';
import { referTo } from '../definitions/errors/bean-reference.js';
import { CircularDependencyError } from '../definitions/errors/wiring-errors.js';
import { shortestPath } from '../support/graph/paths.js';
import { stronglyConnected } from '../support/graph/strongly-connected.js';
import { beansOf, describePoint, type Injection, type Plan, type PlannedBean } from './planned-bean.js';

type Edges = (definition: BeanDefinition) => readonly BeanDefinition[];

/** How to break a cycle between a bean and its interceptor. */
export const INTERCEPTOR_CYCLE_ADVICE = 'Inject what the interceptor needs through lazy() or provider().';

/** Reports each cycle in the plan. If cycles through singletons' fields are allowed, it marks those beans instead. */
export function checkCycles(plan: Plan, allowsFieldCycles: () => boolean): Error[] {
  const needs: Edges = (definition) => plan.get(definition)?.needs ?? [];
  const problems: Error[] = [];
  for (const group of stronglyConnected(plan.keys(), needs).filter((each) => isCyclic(each, needs))) {
    const members = new Set(group);
    const beforeConstruction: Edges = (definition) =>
      plan
        .get(definition)!
        .injections.filter(precedesConstruction)
        .flatMap(({ dependency }) => beansOf(dependency, false))
        .filter((other) => members.has(other));
    const steps = stronglyConnected(group, beforeConstruction);
    const unbreakable = steps.find((step) => isCyclic(step, beforeConstruction));
    // An interceptor has to be ready before any method of the bean is called.
    const hasInterceptor = group.some((each) =>
      plan.get(each)!.annotations?.interceptors.some((it) => members.has(it)),
    );
    const couldBeAllowed = !unbreakable && !hasInterceptor && group.every(({ scope }) => scope === 'singleton');

    if (couldBeAllowed && allowsFieldCycles()) {
      const circle = steps.flat().map((definition) => plan.get(definition)!);
      for (const bean of circle) bean.cycle = circle;
    } else {
      const [start, edges] = unbreakable ? [unbreakable[0]!, beforeConstruction] : [group[0]!, needs];
      const path = shortestPath(start, edges, (each) => each === start)!;
      problems.push(cycleError(plan, path, couldBeAllowed));
    }
  }
  return problems;
}

function isCyclic(group: readonly BeanDefinition[], edges: Edges): boolean {
  return group.length > 1 || edges(group[0]!).includes(group[0]!);
}

function precedesConstruction({ point }: Injection): boolean {
  return typeof point !== 'object';
}

function cycleError(plan: Plan, path: readonly BeanDefinition[], couldBeAllowed: boolean): CircularDependencyError {
  const cycle = path.slice(1).map((next, index) => {
    const { definition, injections }: PlannedBean = plan.get(path[index]!)!;
    const { point } = injections.find(({ dependency }) => beansOf(dependency, false).includes(next))!;
    return { bean: referTo(definition), point: describePoint(definition, point) };
  });
  if (cycle.some(({ point }) => point === 'interceptor'))
    return new CircularDependencyError(cycle, INTERCEPTOR_CYCLE_ADVICE);
  const advice = 'Break it with lazy() or provider(), or set vernal.main.allow-circular-references.';
  return new CircularDependencyError(cycle, couldBeAllowed ? advice : undefined);
}
