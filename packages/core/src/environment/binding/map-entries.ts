import { isIndex, relax, segmentsOf, type Segment } from '../property-name.js';
import type { Shape } from '../property-type.js';
import type { PropertyPathView } from '../sources/property-path-view.js';
import { VariablesPropertySource, type PropertySource } from '../sources/property-source.js';
import { fieldsOf } from './fields.js';

/** A key in which the name of a map entry has characters that are dropped, because they are not in brackets. */
export interface AlteredMapKey {
  readonly source: PropertySource;
  readonly key: string;
  /** The entry's name in the key. */
  readonly written: string;
  /** The entry's name in the map. */
  readonly name: string;
}

/**
 * Returns the name of each map entry and the path to its value. An entry keeps the spelling of the lowest source that
 * has it, so a variable overrides `X-Till-Id` instead of adding `x.till.id`.
 */
export function mapEntries(
  view: PropertyPathView,
  item: Shape | { readonly kind: 'map' },
  onAltered?: (key: AlteredMapKey) => void,
): Map<string, Segment[]> {
  const entries = new Map<string, Segment[]>();
  const lower = { ids: new Set<string>(), words: new Set<string>() };
  let fieldIds: Set<string> | undefined;

  /** The segments that name an entry: all of them for a scalar, those before the index for a list, else the first. */
  const namingSegments = (segments: Segment[], isVariable: boolean): Segment[] => {
    if (item.kind === 'scalar') return segments;
    if (item.kind === 'list') {
      const index = segments.findIndex(({ id }, at) => at > 0 && isIndex(id));
      return index < 0 ? segments : segments.slice(0, index);
    }
    if (item.kind === 'map' || !isVariable || segments.length < 3) return segments.slice(0, 1);
    // In `HEAD_OFFICE_USER` the name ends where the name of a field starts.
    fieldIds ??= new Set(fieldsOf(item.create()).map(({ key }) => relax(key)));
    const field = segments.findIndex((_, at) => at > 0 && startsWithField(segments.slice(at), fieldIds!));
    return segments.slice(0, Math.max(field, 1));
  };

  for (const { source, nodes = [] } of view.sourceNodes.toReversed()) {
    const isVariable = source instanceof VariablesPropertySource;
    const added: string[][] = [];
    for (const { key, from } of nodes.flatMap((node) => node.below)) {
      const segments = namingSegments(segmentsOf(key, from, isVariable), isVariable);
      const names = segments.map((segment) => nameOf(segment, isVariable));
      const name = names.join(item.kind === 'object' ? '-' : '.');
      if (!isVariable && segments.some(({ spelling }, at) => spelling[0] !== '[' && spelling !== names[at])) {
        const written = segments.map(({ spelling }) => spelling).join('.');
        onAltered?.({ source, key, written, name });
      }
      const ids = segments.map(({ id }) => id);
      const overrides = isVariable ? lower.words.has(ids.join('')) : lower.ids.has(ids.join('\0'));
      const known = entries.has(name);
      if (segments.length === 0 || (overrides && !known)) continue;
      // `[a.b]` and `a.b` name one entry by two paths, and the higher source's path wins.
      if (!overrides) entries.set(name, isVariable ? segmentsOf(name) : segments);
      if (!known) added.push(ids);
    }
    for (const ids of added) {
      lower.ids.add(ids.join('\0'));
      lower.words.add(ids.join(''));
    }
  }
  return entries;
}

function startsWithField(segments: readonly Segment[], fieldIds: ReadonlySet<string>): boolean {
  let joined = '';
  return segments.some(({ id }) => fieldIds.has((joined += id)));
}

/** Outside brackets a name keeps letters, digits, dashes and underscores. */
function nameOf({ spelling, id }: Segment, isVariable: boolean): string {
  if (spelling.startsWith('[')) return id;
  const name = spelling.replace(/[^\w\u0080-\uffff-]/g, '') || spelling;
  return isVariable ? name.toLowerCase() : name;
}
