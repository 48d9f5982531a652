import { isIndex, segmentsOf, type Segment } from '../property-name.js';
import type { Shape } from '../property-type.js';
import type { PropertyPathView } from '../sources/property-path-view.js';
import { VariablesPropertySource } from '../sources/property-source.js';

/**
 * The entries of a map, each as its name and the segments that lead to its value. An entry keeps the name that its
 * lowest source gives it, so a variable overrides `X-Till-Id` and does not add `x.till.id` beside it.
 */
export function mapEntries(branch: PropertyPathView, item: Shape['kind']): Map<string, Segment[]> {
  const entries = new Map<string, Segment[]>();
  const lower = { ids: new Set<string>(), words: new Set<string>() };
  for (const { source, nodes = [] } of branch.places.toReversed()) {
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

/** A scalar's name is the whole rest of the key, a list's runs up to its index, and a group's is one segment. */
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
