import { ConfigLimitError, type Environment, type PropertySource, type StartupWarnings } from '@vernal/core';
import { MAX_DEPTH } from '@vernal/core/internal';
import { activationOf, type Activation } from './activation.js';
import type { ConfigResource } from './config-resource.js';
import type { ListItem } from './list-settings.js';
import { parseLocations, type BaseFolders } from './location.js';
import type { ResourceFinder } from './resource-finder.js';

/** A node of the import tree: a document or an initial location. Imported documents override the importing one. */
export interface ImportNode {
  readonly document?: Document;
  /** Groups of locations, lowest first. For a document they are read when it first applies. */
  imports?: readonly ListItem[];
  /** The imports that were found before the profiles were known, highest first. */
  early: ImportNode[];
  /** The imports that were found after the profiles were known. They override the earlier ones. */
  late: ImportNode[];
  /** True for a profile-specific file that has not yet been moved above the profile-specific files of its importer. */
  isPendingProfileFile: boolean;
}

/** One document of a config file. */
export interface Document {
  readonly source: PropertySource;
  readonly activation: Activation;
  readonly resource: ConfigResource;
}

/** The options of an `ImportTree`. */
export interface ImportTreeOptions {
  readonly finder: ResourceFinder;
  readonly folders: BaseFolders;
  /** Treats every location as optional. */
  readonly ignoreMissing: boolean;
  readonly warnings: StartupWarnings;
}

/** The inputs of one pass over the import tree. */
export interface ImportPass {
  /** `undefined` until the profiles are known. */
  readonly profiles: readonly string[] | undefined;
  applies(document: Document): boolean;
  importsOf(document: Document): readonly ListItem[];
  /** Creates an environment of the settings that are known so far. */
  readonly environment: () => Environment;
}

/**
 * The config files of one run, in Spring Boot's order of precedence. Imports are loaded in two passes, before and after
 * the profiles are known. A file that is imported twice is read once, and gets the higher precedence.
 */
export class ImportTree {
  readonly #starts: readonly ImportNode[];
  readonly #read = new Set<string>();

  /** `locations` are given lowest first. */
  constructor(
    locations: readonly ListItem[],
    private readonly options: ImportTreeOptions,
  ) {
    this.#starts = locations
      .map((item) => ({ imports: [item], early: [], late: [], isPendingProfileFile: false }))
      .reverse();
  }

  /** Every document read so far, highest first. */
  get documents(): Document[] {
    const below = ({ late, early, document }: ImportNode): Document[] => [
      ...late.flatMap(below),
      ...early.flatMap(below),
      ...(document ? [document] : []),
    ];
    return this.#starts.flatMap(below);
  }

  /** Follows the imports of every document that applies. */
  async loadImports(pass: ImportPass): Promise<void> {
    for (const start of this.#starts) await this.#visit(start, pass, 0);
  }

  async #visit(node: ImportNode, pass: ImportPass, depth: number): Promise<void> {
    const { document } = node;
    if (document && !pass.applies(document)) return;
    for (const child of node.early) await this.#visit(child, pass, depth + 1);

    node.imports ??= document ? pass.importsOf(document) : [];
    const children: ImportNode[] = [];
    for (const resource of await this.#findImports(node, pass)) {
      if (this.#read.has(resource.id)) continue;
      if (depth > MAX_DEPTH) {
        const excess = `ends a chain of imports more than ${MAX_DEPTH} deep`;
        throw new ConfigLimitError(resource.name, excess, MAX_DEPTH, node.imports[0]?.origin);
      }
      this.#read.add(resource.id);
      children.push(...this.#nodesOf(resource, await resource.read(), pass));
    }
    if (pass.profiles) node.late = [...node.early.flatMap(takeProfileFiles), ...children];
    else node.early = children;
    for (const child of children) await this.#visit(child, pass, depth + 1);
  }

  /** The resources that a node imports, highest first. */
  async #findImports({ imports = [], document }: ImportNode, pass: ImportPass): Promise<ConfigResource[]> {
    const { finder, folders, ignoreMissing } = this.options;
    const resources: ConfigResource[] = [];
    for (const { text, origin } of imports) {
      const locations = parseLocations(text, origin, { ...folders, importer: document?.resource.folder });
      const group = locations.map((location) => (ignoreMissing ? { ...location, mayBeMissing: true } : location));
      resources.push(...(await finder.find(group, pass.profiles ?? [], pass.environment)));
    }
    return resources.reverse();
  }

  #nodesOf(resource: ConfigResource, sources: readonly PropertySource[], { profiles }: ImportPass): ImportNode[] {
    const isPendingProfileFile = resource.profile !== undefined;
    const phase = isPendingProfileFile ? 'profile-file' : profiles ? 'after-profiles' : 'before-profiles';
    const nodes = sources.map((source) => {
      const activation = activationOf(source, phase, this.options.warnings);
      return { document: { source, activation, resource }, early: [], late: [], isPendingProfileFile };
    });
    return nodes.reverse();
  }
}

/**
 * Removes and returns the profile-specific files below a node, so that `extra-prod.yml` can override
 * `application-prod.yml`.
 */
function takeProfileFiles(importer: ImportNode): ImportNode[] {
  const taken = importer.early.flatMap(takeProfileFiles);
  importer.late = importer.late.filter((child) => {
    const { isPendingProfileFile } = child;
    taken.push(...(isPendingProfileFile ? [child] : takeProfileFiles(child)));
    child.isPendingProfileFile = false;
    return !isPendingProfileFile;
  });
  return taken;
}
