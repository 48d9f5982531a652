interface Visit<T> {
  readonly node: T;
  readonly index: number;
  readonly successors: readonly T[];
  next: number;
  low: number;
  open: boolean;
}

/**
 * Groups the nodes that the roots reach into sets that reach each other, by Tarjan's method and without recursion.
 * A group comes after every group that it leads to. Without cycles, each group is one node, in depth-first post-order.
 */
export function stronglyConnected<T>(roots: Iterable<T>, successorsOf: (node: T) => readonly T[]): T[][] {
  const groups: T[][] = [];
  const visits = new Map<T, Visit<T>>();
  const path: Visit<T>[] = [];
  const unassigned: Visit<T>[] = [];

  const enter = (node: T): void => {
    const visit = { node, index: visits.size, successors: successorsOf(node), next: 0, low: visits.size, open: true };
    visits.set(node, visit);
    path.push(visit);
    unassigned.push(visit);
  };

  const leave = (visit: Visit<T>): void => {
    path.pop();
    const parent = path[path.length - 1];
    if (parent) parent.low = Math.min(parent.low, visit.low);
    if (visit.low !== visit.index) return;
    groups.push(unassigned.splice(unassigned.lastIndexOf(visit)).map(close));
  };

  for (const root of roots) {
    if (!visits.has(root)) enter(root);
    for (let visit = path[0]; visit; visit = path[path.length - 1]) {
      if (visit.next === visit.successors.length) {
        leave(visit);
        continue;
      }
      const successor = visit.successors[visit.next++]!;
      const seen = visits.get(successor);
      if (!seen) enter(successor);
      else if (seen.open) visit.low = Math.min(visit.low, seen.index);
    }
  }
  return groups;
}

function close<T>(visit: Visit<T>): T {
  visit.open = false;
  return visit.node;
}
