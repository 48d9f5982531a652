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

/** All the injection points through which one bean needs another. */
export interface Edge {
  readonly id: number;
  /** Whether every one of those points is deferred. */
  readonly deferred: boolean;
  /** Whether the needed bean intercepts a method of the other. */
  readonly intercepts: boolean;
}

/** The beans that a bean needs, each once. */
export function edgesOf({ dependencies }: BeanGraphNode): Edge[] {
  const edges = new Map<number, Edge>();
  for (const { id, point, deferred } of dependencies) {
    const earlier = edges.get(id);
    edges.set(id, {
      id,
      deferred: deferred && (earlier?.deferred ?? true),
      intercepts: point === 'interceptor' || (earlier?.intercepts ?? false),
    });
  }
  return [...edges.values()];
}
