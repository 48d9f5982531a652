import type { BeanGraphNode } from '@vernal/boot';

/** The beans that a bean needs, each once. One is deferred only if every point that asks for it is. */
export function edgesOf({ dependencies }: BeanGraphNode): { id: number; deferred: boolean }[] {
  const edges = new Map<number, boolean>();
  for (const { id, deferred } of dependencies) edges.set(id, deferred && (edges.get(id) ?? true));
  return Array.from(edges, ([id, deferred]) => ({ id, deferred }));
}
