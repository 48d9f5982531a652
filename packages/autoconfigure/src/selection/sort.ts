import type { Class } from '@vernal/boot';
import { append, hasMinifiedName, reachable } from '@vernal/boot/internal';
import type { Candidates } from './candidates.js';
import { AutoConfigurationCycleError } from './errors.js';
import { type AutoConfigurationReference, orderingOf } from './metadata.js';

/**
 * Sorts by name, then by `order`, and then applies `before` and `after`. A class that is referred to but not selected
 * is omitted, but its constraints still apply: with A before B and B before C, A is before C even without B.
 */
export function sortAutoConfigurations(chosen: readonly Class[], candidates: Candidates): Class[] {
  const byOrderAndName = (types: Iterable<Class>): Class[] =>
    Array.from(types, (type) => ({
      type,
      order: orderingOf(type)?.order ?? 0,
      name: `${candidates.nameOf(type)} ${candidates.manifestOf(type)?.name ?? ''}`,
    }))
      .sort((a, b) => a.order - b.order || (a.name < b.name ? -1 : Number(a.name > b.name)))
      .map(({ type }) => type);

  const predecessors = findPredecessors(chosen, candidates);
  const sorted = new Set<Class>();
  const path: Class[] = [];
  const emit = (type: Class): void => {
    if (sorted.has(type)) return;
    if (path.includes(type)) {
      throw new AutoConfigurationCycleError(path.slice(path.indexOf(type)).map((each) => candidates.nameOf(each)));
    }
    path.push(type);
    if (predecessors.has(type)) byOrderAndName(predecessors.get(type)!).forEach(emit);
    path.pop();
    sorted.add(type);
  };
  byOrderAndName(chosen).forEach(emit);

  const wanted = new Set(chosen);
  return [...sorted].filter((type) => wanted.has(type));
}

/** The pairs of classes that only their names put in order, where a minifier has changed at least one of those names. */
export function findMinifiedTies(chosen: readonly Class[], candidates: Candidates): [Class, Class][] {
  const minified = chosen.filter((type) => hasMinifiedName(type) && candidates.nameOf(type) === type.name);
  if (minified.length === 0) return [];
  const predecessors = findPredecessors(chosen, candidates);
  const isAfter = (a: Class, b: Class): boolean => reachable([a], (type) => predecessors.get(type) ?? []).has(b);
  const isTie = (a: Class, b: Class): boolean =>
    orderingOf(a)?.order === orderingOf(b)?.order && !isAfter(a, b) && !isAfter(b, a);
  return minified.flatMap((a) => chosen.filter((b) => isTie(a, b)).map((b): [Class, Class] => [a, b]));
}

function findPredecessors(chosen: readonly Class[], candidates: Candidates): Map<Class, Class[]> {
  const predecessors = new Map<Class, Class[]>();
  const mentioned = new Set(chosen);
  const resolve = (reference: AutoConfigurationReference): readonly Class[] =>
    typeof reference === 'string' ? candidates.find(reference) : [reference];
  for (const type of mentioned) {
    const { before = [], after = [] } = orderingOf(type) ?? {};
    if (before.length + after.length === 0) continue;
    for (const earlier of after.flatMap(resolve)) {
      append(predecessors, type, earlier);
      mentioned.add(earlier);
    }
    for (const later of before.flatMap(resolve)) {
      append(predecessors, later, type);
      mentioned.add(later);
    }
  }
  return predecessors;
}
