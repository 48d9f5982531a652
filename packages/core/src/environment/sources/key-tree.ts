import { MAX_DEPTH } from '../limits.js';
import { kebabCase, relax, segmentAt, type Segment } from '../property-name.js';
import { VariablesPropertySource, type PropertySource } from './property-source.js';

/** A key of a source, and the offset at which its part below a node starts. */
export interface KeyTail {
  readonly key: string;
  readonly from: number;
}

interface Index {
  readonly byId: Map<string, KeyNode[]>;
  readonly bySpelling: Map<string, KeyNode>;
}

const trees = new WeakMap<PropertySource, KeyNode>();

/** The index of a source's keys, or `undefined` for a source that cannot list them. */
export function keyTreeOf(source: PropertySource): KeyNode | undefined {
  let root = trees.get(source);
  if (root || !source.keys) return root;
  const variables = source instanceof VariablesPropertySource;
  root = new KeyNode(variables, true);
  for (const key of source.keys()) root.below.push({ key, from: variables ? source.prefix.length : 0 });
  trees.set(source, root);
  return root;
}

/**
 * A node in the tree of a source's keys. Each spelling of a name has its own node. Children are indexed on first use,
 * so a lookup takes time in proportion to the key's length, and unread parts of a source are never indexed.
 */
export class KeyNode {
  /** The key that ends here. */
  key: string | undefined;
  /** The keys that continue below this node, in the source's order. */
  readonly below: KeyTail[] = [];
  readonly #variables: boolean;
  readonly #root: boolean;
  #index: Index | undefined;

  constructor(variables: boolean, root = false) {
    this.#variables = variables;
    this.#root = root;
  }

  /** The children by id, each with one node for every spelling. */
  get children(): ReadonlyMap<string, readonly KeyNode[]> {
    return this.#indexed().byId;
  }

  /**
   * The children that match a segment, best match first. With `exact`, a child with the same spelling is the only
   * match.
   */
  find(segment: Segment, exact = false): readonly KeyNode[] {
    if (this.below.length === 0) return [];
    const { byId, bySpelling } = this.#indexed();
    const id = this.#idOf(segment);
    const spelling = id === segment.id ? segment.spelling : id;
    if (!byId.has(id)) return this.#variables ? this.#findByWords(spelling) : [];
    const same = bySpelling.get(this.#variables ? id.toUpperCase() : spelling);
    if (same && exact && !this.#variables) return [same];
    let found = byId.get(id)!;
    if (same && found.length > 1) found = [same, ...found.filter((node) => node !== same)];
    return this.#variables ? [...found, ...this.#findByWords(spelling)] : found;
  }

  /** A variable may have an underscore between any two words of a name, so `page-size` may be two levels down. */
  #findByWords(spelling: string): readonly KeyNode[] {
    if (!/[-_A-Z\d]/.test(spelling)) return [];
    const words = kebabCase(spelling).split(/-|(?<=[a-z])(?=\d)|(?<=\d)(?=[a-z])/);
    return words.length < 2 || words.length > MAX_DEPTH ? [] : this.#findWords(words.map(relax), words.length - 1);
  }

  /** The nodes that spell all the words, of which the first level takes at most `limit`. */
  #findWords(words: readonly string[], limit = words.length): KeyNode[] {
    const { children } = this;
    const found: KeyNode[] = [];
    let id = '';
    for (let count = 1; count <= limit; count++) {
      id += words[count - 1];
      for (const node of children.get(id) ?? []) {
        found.push(...(count === words.length ? [node] : node.#findWords(words.slice(count))));
      }
    }
    return found;
  }

  #idOf({ id }: Segment): string {
    return this.#root && id === 'spring' ? 'vernal' : id;
  }

  /** To save memory, the index of a node that has only one key below it is not cached. */
  #indexed(): Index {
    return this.below.length > 1 || this.#root ? (this.#index ??= this.#buildIndex()) : this.#buildIndex();
  }

  #buildIndex(): Index {
    const byId = new Map<string, KeyNode[]>();
    const bySpelling = new Map<string, KeyNode>();
    for (const { key, from } of this.below) {
      const segment = segmentAt(key, from, this.#variables);
      if (!segment) continue;
      let child = bySpelling.get(segment.spelling);
      if (!child) {
        bySpelling.set(segment.spelling, (child = new KeyNode(this.#variables)));
        const id = this.#idOf(segment);
        if (!byId.get(id)?.push(child)) byId.set(id, [child]);
      }
      const ends = segment.end === key.length || (segment.end === key.length - 1 && /[._]$/.test(key));
      if (ends) child.key = key;
      else child.below.push({ key, from: segment.end });
    }
    return { byId, bySpelling };
  }
}
