import { dirname } from 'node:path';
import { ConfigLimitError, type Logger, type PropertySource } from '@vernal/core';
import { MAX_DEPTH } from '@vernal/core/internal';
import { activationOf, type Activation } from './activation.js';
import type { ConfigFiles } from './config-files.js';
import type { Item } from './control-keys.js';
import { readDocuments } from './documents.js';
import type { Finder, Found } from './finder.js';
import { parseLocations, type Roots } from './location.js';

/** A document, or a location to start from, with what it imports. Imports beat their importer. */
export interface Importer {
  readonly document?: Document;
  /** Groups of locations, lowest first. A document's are read when it is first found to apply. */
  imports?: readonly Item[];
  /** The imports that were found before the profiles were known, highest first. */
  early: Importer[];
  /** Those found afterwards, which beat them. */
  late: Importer[];
  /** A profile's file that has not yet been lifted above the profile files of its importer. */
  liftable: boolean;
}

/** One document of a config file. */
export interface Document {
  readonly source: PropertySource;
  readonly activation: Activation;
  readonly folder: string;
}

/** What a pass over the tree needs to know of documents. */
export interface Pass {
  /** `undefined` until the profiles are known. */
  readonly profiles: readonly string[] | undefined;
  applies(document: Document): boolean;
  importsOf(document: Document): readonly Item[];
}

/**
 * The config files of one run, ranked as Spring Boot ranks them. The tree grows in two passes, before and after the
 * profiles are known. A file is read once, at its highest place.
 */
export class ImportTree {
  readonly #starts: readonly Importer[];
  readonly #read = new Set<string>();

  /** `locations` are given lowest first. */
  constructor(
    locations: readonly Item[],
    private readonly tools: { finder: Finder; files: ConfigFiles; roots: Roots; logger: Logger },
  ) {
    this.#starts = locations.map((item) => ({ imports: [item], early: [], late: [], liftable: false })).reverse();
  }

  /** Every document read so far, highest first. */
  get documents(): Document[] {
    const below = ({ late, early, document }: Importer): Document[] => [
      ...late.flatMap(below),
      ...early.flatMap(below),
      ...(document ? [document] : []),
    ];
    return this.#starts.flatMap(below);
  }

  /** Follows the imports of every document that applies. */
  grow(pass: Pass): void {
    for (const start of this.#starts) this.#visit(start, pass, 0);
  }

  #visit(importer: Importer, pass: Pass, depth: number): void {
    const { document } = importer;
    if (document && !pass.applies(document)) return;
    for (const child of importer.early) this.#visit(child, pass, depth + 1);

    importer.imports ??= document ? pass.importsOf(document) : [];
    const children = this.#import(importer, pass, depth);
    if (pass.profiles) importer.late = [...importer.early.flatMap(lift), ...children];
    else importer.early = children;
    for (const child of children) this.#visit(child, pass, depth + 1);
  }

  #import({ imports = [], document }: Importer, { profiles }: Pass, depth: number): Importer[] {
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
      return this.#importersIn(file, profiles !== undefined);
    });
  }

  #importersIn(file: Found, late: boolean): Importer[] {
    const liftable = file.profile !== undefined;
    const arrival = liftable ? 'profile-file' : late ? 'after-profiles' : 'before-profiles';
    const folder = file.loader ? dirname(file.path) : file.path;
    const importers = readDocuments(file, this.tools.files).map((source) => {
      const activation = activationOf(source, arrival, this.tools.logger);
      return { document: { source, activation, folder }, early: [], late: [], liftable };
    });
    return importers.reverse();
  }
}

/** Takes the profile files out from under an importer, so that `extra-prod.yml` beats `application-prod.yml`. */
function lift(importer: Importer): Importer[] {
  const lifted = importer.early.flatMap(lift);
  importer.late = importer.late.filter((child) => {
    const { liftable } = child;
    lifted.push(...(liftable ? [child] : lift(child)));
    child.liftable = false;
    return !liftable;
  });
  return lifted;
}
