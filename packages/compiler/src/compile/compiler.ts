import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { transform, type TransformOptions } from '../emit/transform.js';
import { hashOf, Project } from '../project/project.js';
import { type CacheEntry, DiskCache } from './disk-cache.js';

let ownHash: string | undefined;

/** Compiles files, and reuses a result for as long as all that it was compiled from is the same. */
export class Compiler {
  readonly project: Project;
  readonly #cache = new DiskCache();

  /** It reads each imported file once, so a tool that outlives an edit makes a new one. */
  constructor(tsconfig?: string) {
    this.project = new Project(tsconfig);
  }

  /** The JavaScript for a file's text. */
  compile(source: string, options: TransformOptions): CacheEntry {
    const { project } = this;
    const text = source.replace(/^\uFEFF/, '');
    const variant = JSON.stringify(options);
    const fingerprint = hashOf(
      [compilerHash(), JSON.stringify(project.tsconfigs.of(options.file).emit), text].join('\n'),
    );
    const cached = this.#cache.read(options.file, variant);
    if (cached?.fingerprint === fingerprint && project.confirms(cached.inputs)) return cached;

    const { result, inputs } = project.record(() => transform(text, options, project));
    const entry = { ...result, fingerprint, inputs };
    this.#cache.write(options.file, variant, entry);
    return entry;
  }
}

/** Changes with the compiler's own code. */
function compilerHash(): string {
  const files = (): string[] => readdirSync(__dirname).filter((name) => name.endsWith('.js'));
  return (ownHash ??= hashOf(
    files()
      .map((name) => readFileSync(join(__dirname, name), 'utf8'))
      .join(),
  ));
}
