import { dirname } from 'node:path';
import { ConfigLimitError, type Logger, type PropertySource } from '@vernal/core';
import { MAX_DEPTH } from '@vernal/core/internal';
import { activationOf, type Activation } from './activation.js';
import type { ConfigFiles } from './config-files.js';
import type { ListItem } from './list-settings.js';
import { readDocuments } from './documents.js';
import type { ConfigFileFinder, FoundFile } from './config-file-finder.js';
import { parseLocations, type BaseFolders } from './location.js';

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
  readonly folder: string;
}

/** The inputs of one pass over the import tree. */
export interface ImportPass {
  /** `undefined` until the profiles are known. */
  readonly profiles: readonly string[] | undefined;
  applies(document: Document): boolean;
  importsOf(document: Document): readonly ListItem[];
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
    private readonly tools: { finder: ConfigFileFinder; files: ConfigFiles; roots: BaseFolders; logger: Logger },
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
  loadImports(pass: ImportPass): void {
    for (const start of this.#starts) this.#visit(start, pass, 0);
  }

  #visit(importer: ImportNode, pass: ImportPass, depth: number): void {
    const { document } = importer;
    if (document && !pass.applies(document)) return;
    for (const child of importer.early) this.#visit(child, pass, depth + 1);

    importer.imports ??= document ? pass.importsOf(document) : [];
    const children = this.#import(importer, pass, depth);
    if (pass.profiles) importer.late = [...importer.early.flatMap(takeProfileFiles), ...children];
    else importer.early = children;
    for (const child of children) this.#visit(child, pass, depth + 1);
  }

  #import({ imports = [], document }: ImportNode, { profiles }: ImportPass, depth: number): ImportNode[] {
    const roots = { ...this.tools.roots, importer: document?.folder };
    const found = imports.flatMap(({ text, origin }) =>
      this.tools.finder.find(parseLocations(text, origin, roots), profiles ?? []),
    );
    return found.reverse().flatMap((file) => {
      if (this.#read.has(file.path)) return [];
      if (depth > MAX_DEPTH) {
        const name = this.tools.files.nameOf(file.path);
        throw new ConfigLimitError(
          name,
          `ends a chain of imports more than ${MAX_DEPTH} deep`,
          MAX_DEPTH,
          imports[0]?.origin,
        );
      }
      this.#read.add(file.path);
      return this.#nodesOf(file, profiles !== undefined);
    });
  }

  #nodesOf(file: FoundFile, late: boolean): ImportNode[] {
    const isPendingProfileFile = file.profile !== undefined;
    const phase = isPendingProfileFile ? 'profile-file' : late ? 'after-profiles' : 'before-profiles';
    const folder = file.loader ? dirname(file.path) : file.path;
    const importers = readDocuments(file, this.tools.files).map((source) => {
      const activation = activationOf(source, phase, this.tools.logger);
      return { document: { source, activation, folder }, early: [], late: [], isPendingProfileFile };
    });
    return importers.reverse();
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
