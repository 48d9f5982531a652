import { readFileSync } from 'node:fs';
import { join, posix } from 'node:path';
import type { BuildDeclaration } from './declarations.js';
import { listFiles, matcherOf } from './files.js';

const CONFIG_EXTENSIONS = '{yml,yaml,properties,json}';
const STANDARD = [`{,config/,config/*/}application{,-*}.${CONFIG_EXTENSIONS}`, 'banner.txt', '**/*.properties'];
const CONFIG_FILE = /\.(ya?ml|properties|json)$/;
const TEST_FOLDER = /(^|\/)(tests?|__tests__|fixtures)\//;

/** A location such as `classpath:db/seed.sql`, up to any placeholder or wildcard in it. */
const CLASSPATH_LOCATION = /classpath:\/*([\w@][\w@./-]*)/g;
/** The name of another config file, as `vernal.config.import` lists it. A `file:` belongs to the deployment. */
const IMPORTED_FILE = /(?<=^|[\s'",[=]|optional:)(?:\.{1,2}\/)*\w[\w./-]*\.(?:ya?ml|properties|json)\b/gm;

/** The files of an application that it reads when it runs: config files, message bundles, and what starters declare. */
export class ApplicationResources {
  readonly #isStandard = matcherOf(STANDARD);
  readonly #isDeclared: (path: string) => boolean;
  /** Files and folders that code or a config file names. */
  readonly #named = new Set<string>();

  constructor(
    private readonly root: string,
    declarations: readonly BuildDeclaration[],
  ) {
    this.#isDeclared = matcherOf(declarations.flatMap(({ resources }) => resources));
  }

  /** Whether a path from the application's folder is a resource. */
  includes(path: string): boolean {
    if (this.#isDeclared(path) || (this.#isStandard(path) && !TEST_FOLDER.test(path))) return true;
    return [...this.#named].some((named) => path === named || path.startsWith(`${named}/`));
  }

  /** Adds a file or a folder, by its path from the application's folder. */
  add(path: string): void {
    this.#named.add(posix.normalize(path).replace(/\/$/, ''));
  }

  /** Adds the `classpath:` locations that a text names. */
  addLocationsIn(text: string): void {
    for (const [, path] of text.matchAll(CLASSPATH_LOCATION)) this.add(path!);
  }

  /** Every resource that exists, with those that config files name. */
  list(): string[] {
    const files = listFiles(this.root);
    const read = new Set<string>();
    for (;;) {
      const found = files.filter((path) => this.includes(path));
      const unread = found.filter((path) => CONFIG_FILE.test(path) && !read.has(path));
      if (unread.length === 0) return found;
      for (const path of unread) {
        read.add(path);
        this.#follow(path);
      }
    }
  }

  #follow(configFile: string): void {
    const text = readFileSync(join(this.root, configFile), 'utf8');
    this.addLocationsIn(text);
    for (const [path] of text.matchAll(IMPORTED_FILE)) this.add(posix.join(posix.dirname(configFile), path));
  }
}
