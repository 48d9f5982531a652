import type { Class } from '@vernal/boot';
import { append } from '@vernal/boot/internal';
import type { Catalogue } from './catalogue.js';
import { AutoConfigurationCycleError } from './errors.js';
import { type AutoConfigurationReference, placementOf } from './placement.js';

/**
 * Sorts by name, then by `order`, and then moves before each class those that must precede it. A class that is
 * mentioned but not chosen is left out, yet still passes its order on: A before B before C holds without B.
 */
export function sortAutoConfigurations(chosen: readonly Class[], catalogue: Catalogue): Class[] {
  const byOrderAndName = (types: Iterable<Class>): Class[] =>
    Array.from(types, (type) => ({
      type,
      order: placementOf(type)?.order ?? 0,
      name: `${catalogue.nameOf(type)} ${catalogue.manifestOf(type)?.name ?? ''}`,
    }))
      .sort((a, b) => a.order - b.order || (a.name < b.name ? -1 : Number(a.name > b.name)))
      .map(({ type }) => type);

  const predecessors = findPredecessors(chosen, catalogue);
  const sorted = new Set<Class>();
  const path: Class[] = [];
  const emit = (type: Class): void => {
    if (sorted.has(type)) return;
    if (path.includes(type)) {
      throw new AutoConfigurationCycleError(path.slice(path.indexOf(type)).map((each) => catalogue.nameOf(each)));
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

function findPredecessors(chosen: readonly Class[], catalogue: Catalogue): Map<Class, Class[]> {
  const predecessors = new Map<Class, Class[]>();
  const mentioned = new Set(chosen);
  const resolve = (reference: AutoConfigurationReference): readonly Class[] =>
    typeof reference === 'string' ? catalogue.find(reference) : [reference];
  for (const type of mentioned) {
    const { before = [], after = [] } = placementOf(type) ?? {};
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
