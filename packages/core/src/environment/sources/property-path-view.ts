import { isKebabCase, joinKey, segmentsOf, type Segment } from '../property-name.js';
import { keyTreeOf, type KeyNode } from './key-tree.js';
import { VariablesPropertySource, type PropertySource } from './property-source.js';
import { Setting } from './setting.js';

/** The nodes of a path in one source. `nodes` is `undefined` for a source that cannot list its keys. */
export interface SourceNodes {
  readonly source: PropertySource;
  readonly nodes: readonly KeyNode[] | undefined;
}

/** A view of one property path across all sources, in every spelling. */
export class PropertyPathView {
  constructor(
    readonly key: string,
    /** The sources that have the path or a key below it, highest first. */
    readonly sourceNodes: readonly SourceNodes[],
  ) {}

  /** The view of the empty path, which contains every key. */
  static root(sources: Iterable<PropertySource>): PropertyPathView {
    const sourceNodes = Array.from(sources, (source) => {
      const root = keyTreeOf(source);
      return { source, nodes: root && [root] };
    });
    return new PropertyPathView('', sourceNodes);
  }

  /** The view of a key below this path. */
  at(key: string): PropertyPathView {
    return new PropertyPathView(joinKey(this.key, key), this.descend(segmentsOf(key)).sourceNodes);
  }

  /** The view of the segments below this path. With `exact`, different spellings in one source are different paths. */
  descend(segments: readonly Segment[], exact = false): PropertyPathView {
    const sourceNodes: SourceNodes[] = [];
    for (const place of this.sourceNodes) {
      const nodes = place.nodes && nodesBelow(place.nodes, segments, exact);
      if (nodes?.length !== 0) sourceNodes.push({ source: place.source, nodes });
    }
    return new PropertyPathView(
      segments.reduce((key, segment) => joinKey(key, segment.spelling), this.key),
      sourceNodes,
    );
  }

  /** One view of this path for each source, highest first. */
  split(): PropertyPathView[] {
    return this.sourceNodes.map((place) => new PropertyPathView(this.key, [place]));
  }

  /** The value of the highest source that has one. */
  get setting(): Setting | undefined {
    for (const { source, nodes } of this.sourceNodes) {
      const name = nodes?.find((node) => node.key !== undefined)?.key;
      const setting = nodes ? name && Setting.read(source, name, this.key) : Setting.readEither(source, this.key);
      if (setting) return setting;
    }
    return undefined;
  }

  /** Whether a source lists a key below this name. */
  get hasChildren(): boolean {
    return this.sourceNodes.some(({ nodes }) => nodes?.some((node) => node.below.length > 0));
  }

  /** Every listed setting at or below this name, in every source. */
  *settings(): Iterable<Setting> {
    for (const { source, nodes = [] } of this.sourceNodes) {
      for (const { key } of nodes.flatMap((node) => [node, ...node.below])) {
        const setting = key !== undefined && Setting.read(source, key);
        if (setting) yield setting;
      }
    }
  }
}

/** The winning value of a key in any spelling. A key with no lower-case letter is a variable's exact name. */
export function findSetting(sources: Iterable<PropertySource>, key: string): Setting | undefined {
  const relaxed = key !== key.toUpperCase() || !/[A-Z]/.test(key);
  const segments = relaxed ? segmentsOf(key) : undefined;
  for (const source of sources) {
    const setting =
      readVariable(source, key) ?? (segments ? readRelaxed(source, key, segments) : Setting.read(source, key));
    if (setting) return setting;
  }
  return undefined;
}

/** The winning value for a placeholder. As in Spring, only a key in kebab case finds other spellings in a file. */
export function findPlaceholder(sources: Iterable<PropertySource>, key: string): Setting | undefined {
  if (isKebabCase(key)) return findSetting(sources, key) ?? findPlaceholderDefault(sources, key);
  for (const source of sources) {
    const setting =
      source instanceof VariablesPropertySource ? findSetting([source], key) : Setting.readEither(source, key);
    if (setting) return setting;
  }
  return undefined;
}

function findPlaceholderDefault(sources: Iterable<PropertySource>, key: string): Setting | undefined {
  for (const source of sources) {
    const defaults = source instanceof VariablesPropertySource ? source.placeholderDefaults : undefined;
    if (defaults) return Setting.read(defaults, key);
  }
  return undefined;
}

function readVariable(source: PropertySource, name: string): Setting | undefined {
  return source instanceof VariablesPropertySource && name.includes('_') ? Setting.read(source, name) : undefined;
}

/** Most lookups find nothing, so this returns early, without creating a view, if the source lacks the key. */
function readRelaxed(source: PropertySource, key: string, segments: readonly Segment[]): Setting | undefined {
  const root = keyTreeOf(source);
  if (!root) return Setting.readEither(source, key);
  const nodes = nodesBelow([root], segments, false);
  if (nodes.length === 0) return undefined;
  // Two keys of one source may differ in spelling only, and then each is read as it is written.
  const ambiguous = nodes.length > 1 && !(source instanceof VariablesPropertySource);
  return (
    (ambiguous ? Setting.readEither(source, key) : undefined) ?? new PropertyPathView(key, [{ source, nodes }]).setting
  );
}

function nodesBelow(start: readonly KeyNode[], segments: readonly Segment[], exact: boolean): readonly KeyNode[] {
  let nodes = start;
  for (let depth = 0; depth < segments.length && nodes.length > 0; depth++) {
    const segment = segments[depth]!;
    nodes = nodes.length === 1 ? nodes[0]!.find(segment, exact) : nodes.flatMap((node) => node.find(segment, exact));
  }
  return nodes;
}
