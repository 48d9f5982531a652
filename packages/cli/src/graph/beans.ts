import type { BeanGraph, BeanGraphNode, BeanReference } from '@vernal/boot';

/** One end of a dependency, seen from the other. */
export type Link = BeanGraphNode['dependencies'][number];

/** A bean that is on or off, with both directions of its dependencies. */
export interface Bean extends Omit<BeanGraphNode, 'kind' | 'scope' | 'position'> {
  readonly kind: BeanGraphNode['kind'] | 'off';
  /** Absent for a bean that is off. */
  readonly scope?: string;
  /** `src/orders.ts:14`. */
  readonly declaredAt: string | undefined;
  readonly dependents: readonly Link[];
}

/** Every bean of a graph, those that are switched off last. A bean's id is its index. */
export function beansOf({ beans, switchedOff }: BeanGraph): Bean[] {
  const dependents = beans.map((): Link[] => []);
  for (const { id, dependencies } of beans) for (const link of dependencies) dependents[link.id]!.push({ ...link, id });
  return [
    ...beans.map(({ position, ...bean }) => ({
      ...bean,
      declaredAt: formatPosition(position),
      dependents: dependents[bean.id]!,
    })),
    ...switchedOff.map(({ bean: { name, label, position }, tokens, conditionOn, outcome }, index) => ({
      ...{ id: beans.length + index, name, label, tokens, kind: 'off' as const, lazy: false },
      ...{
        declaredAt: formatPosition(position),
        conditions: [{ conditionOn, outcome }],
        dependencies: [],
        dependents: [],
      },
    })),
  ];
}

function formatPosition(position: BeanReference['position']): string | undefined {
  return position && `${position.file}:${position.line}`;
}

/** The beans that a bean needs, each once. One is deferred only if every point that asks for it is. */
export function edgesOf({ dependencies }: BeanGraphNode): { id: number; deferred: boolean }[] {
  const edges = new Map<number, boolean>();
  for (const { id, deferred } of dependencies) edges.set(id, deferred && (edges.get(id) ?? true));
  return Array.from(edges, ([id, deferred]) => ({ id, deferred }));
}
