import type { BeanGraph } from '@vernal/boot';
import { type Bean, beansOf, type Link } from '../graph/beans.js';

/** Another bean, and the injection point that connects the two. */
interface Neighbour extends Omit<Link, 'id'> {
  readonly label: string;
}

/** A method and its interceptors, outermost first. */
interface InterceptedMethod {
  readonly method: string;
  readonly chain: readonly { readonly label: string; readonly annotation: string }[];
}

/** What `vernal explain` shows about one bean. */
export interface BeanExplanation extends Omit<Bean, 'id' | 'dependencies' | 'dependents' | 'interceptedMethods'> {
  readonly needs: readonly Neighbour[];
  readonly neededBy: readonly Neighbour[];
  readonly interceptedMethods: readonly InterceptedMethod[];
}

/** The beans, on or off, that have this name, label or token. */
export function explainBeans(name: string, graph: BeanGraph): BeanExplanation[] {
  const beans = beansOf(graph);
  const neighbour = ({ id, ...link }: Link): Neighbour => ({ label: beans[id]!.label, ...link });
  return beans
    .filter((bean) => [bean.name, bean.label, ...bean.tokens].includes(name))
    .map(({ id, dependencies, dependents, interceptedMethods = [], ...bean }) => ({
      ...bean,
      needs: dependencies.map(neighbour),
      neededBy: dependents.map(neighbour),
      interceptedMethods: interceptedMethods.map(({ method, chain }) => ({
        method,
        chain: chain.map(({ id, annotation }) => ({ label: beans[id]!.label, annotation })),
      })),
    }));
}

/** The explanation as lines of text. */
export function renderBean(bean: BeanExplanation): string[] {
  const { label, name, kind, scope, lazy, tokens, declaredAt, conditions, needs, neededBy, interceptedMethods } = bean;
  const isOff = kind === 'off';
  const link = (each: Neighbour): string => `${each.label} (${each.point}${each.deferred ? ', deferred' : ''})`;
  const reasons = conditions.map(({ conditionOn, outcome }) => `${outcome.reason} (condition on ${conditionOn})`);
  const rows: Record<string, readonly (string | undefined)[]> = {
    name: [name],
    'declared at': [declaredAt],
    provides: [tokens.join(', ')],
    scope: [lazy ? `${scope}, lazy` : scope],
    [isOff ? 'off because' : 'on because']: reasons,
    'to turn on': isOff ? conditions.map(({ outcome }) => outcome.remedy) : [],
    needs: needs.map(link),
    'needed by': neededBy.length > 0 || isOff ? neededBy.map(link) : ['no other bean'],
    intercepted: interceptedMethods.map(renderChain),
  };
  return [
    `Bean ${label}${isOff ? ' (switched off)' : ''}`,
    ...Object.entries(rows).flatMap(([title, values]) =>
      values.filter(Boolean).map((value, index) => `  ${(index === 0 ? title : '').padEnd(13)}${value}`),
    ),
  ];
}

function renderChain({ method, chain }: InterceptedMethod): string {
  return `${method}(): ${chain.map(({ label, annotation }) => `${label} (@${annotation})`).join(' -> ')}`;
}
