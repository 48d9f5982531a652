import type { Bean } from '../graph/beans.js';

/** An arrow from a bean to one that it needs. */
export interface Arrow {
  readonly from: number;
  readonly to: number;
  readonly deferred: boolean;
}

/** The part of the graph that is drawn. */
export interface Scene {
  readonly beans: readonly Bean[];
  readonly arrows: readonly Arrow[];
}

// Beyond these a drawing is neither readable nor quick to lay out.
const MOST_BEANS = 60;
const MOST_ARROWS = 120;
/** On each side of the selected bean. */
const MOST_NEIGHBOURS = 14;
const MOST_STEPS = 2;

/** Every bean, if so many can be drawn. */
export function wholeGraph(beans: readonly Bean[]): Scene | undefined {
  const arrows = beans.length <= MOST_BEANS ? arrowsAmong(beans) : undefined;
  return arrows && arrows.length <= MOST_ARROWS ? { beans, arrows } : undefined;
}

/**
 * A bean, with the nearest of what it needs and of what needs it. Only arrows from one step to the next are kept,
 * since those within a step could stretch it into a chain of any length.
 */
export function neighbourhood(centre: Bean, all: readonly Bean[]): Scene {
  const columns = new Map([...nearest(centre, all, 'dependents', -1), ...nearest(centre, all, 'dependencies', 1)]);
  const beans = [...columns.keys()];
  const isKept = ({ from, to }: Arrow): boolean =>
    from === centre.id || to === centre.id || columns.get(all[to]!)! - columns.get(all[from]!)! === 1;
  return { beans, arrows: arrowsAmong(beans).filter(isKept) };
}

/** The beans on one side, each with its number of steps from the centre, times `sign`. */
function nearest(
  centre: Bean,
  all: readonly Bean[],
  side: 'dependencies' | 'dependents',
  sign: 1 | -1,
): Map<Bean, number> {
  const columns = new Map([[centre, 0]]);
  for (const [bean, column] of columns) {
    for (const { id } of Math.abs(column) < MOST_STEPS ? bean[side] : []) {
      if (columns.size <= MOST_NEIGHBOURS && !columns.has(all[id]!)) columns.set(all[id]!, column + sign);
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
