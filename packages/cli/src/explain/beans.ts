import type { BeanGraph } from '@vernal/boot';
import { type Bean, beansOf, type Link } from '../graph/beans.js';

/** Another bean, and the injection point that connects the two. */
interface Neighbour extends Omit<Link, 'id'> {
  readonly label: string;
}

/** What `vernal explain` shows about one bean. */
export interface BeanExplanation extends Omit<Bean, 'id' | 'dependencies' | 'dependents'> {
  readonly needs: readonly Neighbour[];
  readonly neededBy: readonly Neighbour[];
}

/** The beans, on or off, that have this name, label or token. */
export function explainBeans(name: string, graph: BeanGraph): BeanExplanation[] {
  const beans = beansOf(graph);
  const neighbour = ({ id, ...link }: Link): Neighbour => ({ label: beans[id]!.label, ...link });
  return beans
    .filter((bean) => [bean.name, bean.label, ...bean.tokens].includes(name))
    .map(({ id, dependencies, dependents, ...bean }) => ({
      ...bean,
      needs: dependencies.map(neighbour),
      neededBy: dependents.map(neighbour),
    }));
}

/** The explanation as lines of text. */
export function renderBean(bean: BeanExplanation): string[] {
  const { label, name, kind, scope, lazy, tokens, declaredAt, conditions, needs, neededBy } = bean;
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
  };
  return [
    `Bean ${label}${isOff ? ' (switched off)' : ''}`,
    ...Object.entries(rows).flatMap(([title, values]) =>
      values.filter(Boolean).map((value, index) => `  ${(index === 0 ? title : '').padEnd(13)}${value}`),
    ),
  ];
}
