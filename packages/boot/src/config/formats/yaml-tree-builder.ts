import { ConfigLimitError } from '@vernal/core';
import { MAX_SIZE } from '@vernal/core/internal';
import type { Alias, ParsedNode, YAMLMap } from 'yaml';
import type { Lines } from './lines.js';
import { duplicateKey, type Tree } from './tree.js';
import { QUOTING_ADVICE } from './yaml-errors.js';

/** The `yaml` library, which is loaded with the first YAML file. */
export type Yaml = typeof import('yaml');

/** How many values the aliases of one file may copy. */
const MAX_ALIASED_VALUES = 100_000;

/** The size of a YAML value, with its aliases expanded. */
interface Size {
  values: number;
  characters: number;
}

/** Turns the documents of one YAML file into trees, resolving aliases and merge keys. */
export class YamlTreeBuilder {
  readonly #anchors = new Map<string, { tree: Tree; size: Size }>();
  readonly #total: Size = { values: 0, characters: 0 };
  readonly #aliased: Size = { values: 0, characters: 0 };

  constructor(
    private readonly yaml: Yaml,
    private readonly lines: Lines,
  ) {}

  build(contents: ParsedNode | null): Tree {
    this.#anchors.clear();
    const tree = this.#toTree(contents, 0);
    if (this.yaml.isMap(contents) || tree.text === '') return tree;
    const advice = 'Write each setting as "key: value", with a space after the colon.';
    throw this.lines.syntaxError(tree.offset, 'a document must be a mapping of keys to values', advice);
  }

  #toTree(node: ParsedNode | null, fallbackOffset: number): Tree {
    if (node === null) return { offset: fallbackOffset, text: '' };
    if (this.yaml.isAlias(node)) return this.#alias(node);
    const [offset] = node.range;
    if (node.tag && !/^tag:yaml.org,2002:(str|int|float|bool|null|timestamp|binary|map|seq)$/.test(node.tag)) {
      throw this.lines.syntaxError(offset, 'a value starts with !, which makes it a YAML tag', QUOTING_ADVICE);
    }
    const { values, characters } = this.#total;
    let tree: Tree;
    if (this.yaml.isMap(node)) tree = { offset, children: this.#mapping(node) };
    else if (this.yaml.isSeq(node)) {
      tree = { offset, children: new Map(node.items.map((item, index) => [`[${index}]`, this.#toTree(item, offset)])) };
    } else {
      const isNull = node.type === 'PLAIN' && !node.tag?.endsWith('str') && /^(~|null|Null|NULL)$/.test(node.source);
      tree = { offset, text: isNull ? '' : node.source };
    }
    addSize(this.#total, { values: 1, characters: tree.text?.length ?? 0 });
    if (node.anchor) {
      const size = { values: this.#total.values - values, characters: this.#total.characters - characters };
      this.#anchors.set(node.anchor, { tree, size });
    }
    return tree;
  }

  /** A mapping's own keys override merged keys, and an earlier merged mapping overrides a later one. */
  #mapping({ items }: YAMLMap.Parsed): Map<string, Tree> {
    const own = new Map<string, Tree>();
    const merged: Tree[] = [];
    for (const { key, value } of items) {
      const plain = this.yaml.isScalar(key) && key.type === 'PLAIN';
      const { offset, text } = this.#toTree(key, 0);
      const name = plain ? key.source : text;
      if (!name) throw this.lines.syntaxError(offset, 'a key must be text', QUOTING_ADVICE);
      const child = this.#toTree(value, offset);
      if (plain && name === '<<') {
        merged.push(...(child.children?.has('[0]') && !this.yaml.isMap(value) ? child.children.values() : [child]));
        continue;
      }
      const segment = plain && /^\d+$/.test(name) ? `[${name}]` : name;
      if (own.has(segment)) throw duplicateKey(this.lines, name, offset);
      own.set(segment, child);
    }
    for (const { offset, children } of merged) {
      if (!children) throw this.lines.syntaxError(offset, 'only mappings can be merged with <<');
      for (const [name, child] of children) if (!own.has(name)) own.set(name, child);
    }
    return own;
  }

  #alias({ source, range: [offset] }: Alias.Parsed): Tree {
    const anchor = this.#anchors.get(source);
    if (!anchor)
      throw this.lines.syntaxError(offset, 'an alias (*) names no anchor (&) that ends before it', QUOTING_ADVICE);
    addSize(this.#total, anchor.size);
    addSize(this.#aliased, anchor.size);
    const limitError = (excess: string, limit: number): Error =>
      new ConfigLimitError(
        this.lines.file.name,
        `has aliases that expand to ${excess}`,
        limit,
        this.lines.describe(offset),
      );
    if (this.#aliased.values > MAX_ALIASED_VALUES) throw limitError('more than 100,000 values', MAX_ALIASED_VALUES);
    if (this.#aliased.characters > MAX_SIZE) throw limitError('more than 8 MB', MAX_SIZE);
    return anchor.tree;
  }
}

function addSize(size: Size, by: Size): void {
  size.values += by.values;
  size.characters += by.characters;
}
