import { createHash } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { CompileError } from './compile-error.js';
import { memoize } from './memoize.js';
import { type ModuleFormat, ModuleResolver, type Purpose } from './module-resolver.js';
import { ancestorsOf } from './paths.js';
import { Tsconfigs } from './tsconfig.js';

/** The fields of a `package.json` that the compiler reads. */
export interface PackageJson {
  readonly name?: string;
  readonly version?: string;
  readonly type?: string;
  readonly main?: string;
  readonly dependencies?: Readonly<Record<string, string>>;
  readonly devDependencies?: Readonly<Record<string, string>>;
  readonly optionalDependencies?: Readonly<Record<string, string>>;
  readonly peerDependencies?: Readonly<Record<string, string>>;
  readonly peerDependenciesMeta?: Readonly<Record<string, { readonly optional?: boolean }>>;
  readonly vernal?: { readonly build?: unknown };
}

/** A package on disk. */
export interface Package {
  readonly directory: string;
  readonly json: PackageJson;
}

/** Each question that a compilation asked of the disk, with its answer. The result holds as long as they all do. */
export type Inputs = Record<string, string>;

const SEPARATOR = '\0';

/** The files that the compiler reads, as they were when each was first asked for. */
export class Project {
  readonly tsconfigs: Tsconfigs;
  readonly #resolver: ModuleResolver;
  readonly #texts = new Map<string, string | undefined>();
  readonly #packages = new Map<string, Package | undefined>();
  readonly #answers = new Map<string, string>();
  #inputs: Inputs | undefined;

  constructor(tsconfig?: string) {
    this.tsconfigs = new Tsconfigs(tsconfig);
    this.#resolver = new ModuleResolver(this.tsconfigs);
  }

  /** A file's text, if there is such a file. */
  read(file: string): string | undefined {
    this.#ask('file', file);
    return this.#textOf(file);
  }

  /** The real path that a specifier leads to. */
  resolve(purpose: Purpose, specifier: string, importer: string, format = this.formatOf(importer)): string | undefined {
    return this.#ask(purpose, importer, specifier, format) || undefined;
  }

  /** The format that a file's extension or package gives it. */
  formatOf(file: string): ModuleFormat {
    const letter = /\.([cm])[jt]s$/.exec(file)?.[1];
    const isModule = letter ? letter === 'm' : this.packageOf(file, () => true)?.json.type === 'module';
    return isModule ? 'module' : 'commonjs';
  }

  /** The nearest package around a file. By default it is the nearest with a name. */
  packageOf(file: string, accepts = (json: PackageJson): boolean => Boolean(json.name)): Package | undefined {
    for (const folder of ancestorsOf(dirname(file))) {
      const found = this.packageIn(folder);
      if (found && accepts(found.json)) return found;
    }
    return undefined;
  }

  /** The package whose `package.json` lies in a folder. */
  packageIn(directory: string): Package | undefined {
    const file = join(directory, 'package.json');
    const text = this.read(file);
    return memoize(this.#packages, directory, () => {
      try {
        return text === undefined ? undefined : { directory, json: Object(JSON.parse(text)) as PackageJson };
      } catch (cause) {
        throw new CompileError(`${file} cannot be read: ${(cause as Error).message}`);
      }
    });
  }

  /** Runs a compilation and notes what it reads. */
  record<T>(compile: () => T): { result: T; inputs: Inputs } {
    const outer = this.#inputs;
    const inputs = (this.#inputs = {});
    try {
      return { result: compile(), inputs };
    } finally {
      this.#inputs = outer;
    }
  }

  /** Whether every question still has the same answer. */
  confirms(inputs: Inputs): boolean {
    return Object.entries(inputs).every(([question, answer]) => this.#answer(question) === answer);
  }

  #ask(...parts: string[]): string {
    const question = parts.join(SEPARATOR);
    const answer = this.#answer(question);
    if (this.#inputs) this.#inputs[question] = answer;
    return answer;
  }

  #answer(question: string): string {
    return memoize(this.#answers, question, () => {
      const [kind, file, specifier, format] = question.split(SEPARATOR) as [Purpose | 'file', string, string, string];
      if (kind !== 'file') return this.#resolver.resolve(kind, specifier, file, format as ModuleFormat) ?? '';
      const text = this.#textOf(file);
      return text === undefined ? '' : hashOf(text);
    });
  }

  #textOf(file: string): string | undefined {
    return memoize(this.#texts, file, () => readIfPresent(file));
  }
}

/** The files among some inputs that exist. */
export function filesIn(inputs: Inputs): string[] {
  return Object.entries(inputs).flatMap(([question, answer]) => {
    const [kind, file] = question.split(SEPARATOR);
    return kind === 'file' && answer ? [file!] : [];
  });
}

/** A short text that changes whenever this one does. */
export function hashOf(text: string): string {
  return createHash('sha256').update(text).digest('hex').slice(0, 32);
}

function readIfPresent(file: string): string | undefined {
  try {
    return readFileSync(file, 'utf8').replace(/^\uFEFF/, '');
  } catch (error) {
    if (['ENOENT', 'ENOTDIR', 'EISDIR'].includes((error as NodeJS.ErrnoException).code!)) return undefined;
    throw error;
  }
}
