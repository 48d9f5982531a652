import { isIndex, segmentsOf, type Segment } from '../property-name.js';
import type { Shape } from '../property-type.js';
import type { PropertyPathView } from '../sources/property-path-view.js';
import { VariablesPropertySource } from '../sources/property-source.js';

/**
 * Returns the name of each map entry and the path to its value. An entry keeps the spelling of the lowest source that
 * has it, so a variable overrides `X-Till-Id` instead of adding `x.till.id`.
 */
export function mapEntries(view: PropertyPathView, item: Shape['kind']): Map<string, Segment[]> {
  const entries = new Map<string, Segment[]>();
  const lower = { ids: new Set<string>(), words: new Set<string>() };
  for (const { source, nodes = [] } of view.sourceNodes.toReversed()) {
    const variables = source instanceof VariablesPropertySource;
    const added: string[][] = [];
    for (const { key, from } of nodes.flatMap((node) => node.below)) {
      const segments = entryPart(segmentsOf(key, from, variables), item);
      const name = segments.map((segment) => nameOf(segment, variables)).join('.');
      const ids = segments.map(({ id }) => id);
      const overrides = variables ? lower.words.has(ids.join('')) : lower.ids.has(ids.join('\0'));
      const known = entries.has(name);
      if (segments.length === 0 || (overrides && !known)) continue;
      // `[a.b]` and `a.b` name one entry by two paths, and the higher source's path wins.
      if (!overrides) entries.set(name, variables ? segmentsOf(name) : segments);
      if (!known) added.push(ids);
    }
    for (const ids of added) {
      lower.ids.add(ids.join('\0'));
      lower.words.add(ids.join(''));
    }
  }
  return entries;
}

/** The segments that name an entry: all of them for a scalar, those before the index for a list, else the first. */
function entryPart(segments: Segment[], item: Shape['kind']): Segment[] {
  if (item === 'scalar') return segments;
  const end = item === 'list' ? segments.findIndex(({ id }, at) => at > 0 && isIndex(id)) : 1;
  return end < 0 ? segments : segments.slice(0, end);
}

/** Outside brackets a name keeps letters, digits, dashes and underscores. */
function nameOf({ spelling, id }: Segment, variable: boolean): string {
  if (spelling.startsWith('[')) return id;
  const name = spelling.replace(/[^\w\u0080-\uffff-]/g, '') || spelling;
  return variable ? name.toLowerCase() : name;
}
