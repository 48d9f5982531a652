import type { Bean } from '../graph/beans.js';

/** An arrow from a bean to one that it needs. */
export interface Arrow {
  readonly from: number;
  readonly to: number;
  readonly deferred: boolean;
}

/** The part of the graph that is drawn. */
export interface Subgraph {
  readonly beans: readonly Bean[];
  readonly arrows: readonly Arrow[];
}

// Above these limits a drawing is neither readable nor quick to lay out.
const MAX_BEANS = 60;
const MAX_ARROWS = 120;
/** On each side of the selected bean. */
const MAX_NEIGHBOURS = 14;
const MAX_DISTANCE = 2;

/** The whole graph, if it is small enough to draw. */
export function wholeGraph(beans: readonly Bean[]): Subgraph | undefined {
  const arrows = beans.length <= MAX_BEANS ? arrowsAmong(beans) : undefined;
  return arrows && arrows.length <= MAX_ARROWS ? { beans, arrows } : undefined;
}

/**
 * A bean with its nearest dependencies and dependents. Only arrows from one column to the next are kept, because
 * arrows within a column could make the layout a chain of any length.
 */
export function neighbourhood(centre: Bean, all: readonly Bean[]): Subgraph {
  const columns = new Map([...nearest(centre, all, 'dependents', -1), ...nearest(centre, all, 'dependencies', 1)]);
  const beans = [...columns.keys()];
  const isKept = ({ from, to }: Arrow): boolean =>
    from === centre.id || to === centre.id || columns.get(all[to]!)! - columns.get(all[from]!)! === 1;
  return { beans, arrows: arrowsAmong(beans).filter(isKept) };
}

/** The beans on one side, each with its distance from the centre, times `sign`. */
function nearest(
  centre: Bean,
  all: readonly Bean[],
  side: 'dependencies' | 'dependents',
  sign: 1 | -1,
): Map<Bean, number> {
  const columns = new Map([[centre, 0]]);
  for (const [bean, column] of columns) {
    for (const { id } of Math.abs(column) < MAX_DISTANCE ? bean[side] : []) {
      if (columns.size <= MAX_NEIGHBOURS && !columns.has(all[id]!)) columns.set(all[id]!, column + sign);
    }
  }
  return columns;
}

function arrowsAmong(beans: readonly Bean[]): Arrow[] {
  const ids = new Set(beans.map(({ id }) => id));
  const arrows = new Map<string, Arrow>();
  for (const { id: from, dependencies } of beans) {
    for (const { id: to, deferred } of dependencies) {
      if (ids.has(to) && arrows.get(`${from} ${to}`)?.deferred !== false)
        arrows.set(`${from} ${to}`, { from, to, deferred });
    }
  }
  return [...arrows.values()];
}
