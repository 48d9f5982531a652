import { existsSync, statSync } from 'node:fs';
import { dirname } from 'node:path';
import { CommandError, CommandLineError } from '../errors.js';
import type { PlanFindings, PlanQuestion, Question, ScanFindings, Sources } from '../probe/protocol.js';
import { compile } from '../typescript/compile.js';
import { isTypeScript } from '../typescript/extensions.js';
import { findInstalled, realPath } from './packages.js';
import { runProbe } from './run-probe.js';

/** The packages from which an application can take `bootstrap()`. */
const BOOT_PACKAGES = ['@vernal/boot', 'vernal'];

/** The user's application. Each question loads it in a process of its own, which has ended when the answer comes. */
export class Application {
  /** The real path of the main file. */
  readonly entry: string;
  readonly #bootPackages: string[];
  #sources: Sources | undefined;

  constructor(
    entry: string,
    private readonly args: readonly string[],
    private readonly options: { readonly tsconfig?: string; readonly timeout: number },
  ) {
    if (!existsSync(entry) || !statSync(entry).isFile()) {
      throw new CommandLineError(`There is no file at ${entry}. Name the main file, such as src/main.ts.`);
    }
    this.entry = realPath(entry);
    this.#bootPackages = BOOT_PACKAGES.filter((name) => findInstalled(name, dirname(this.entry)));
    if (this.#bootPackages.length === 0) {
      throw new CommandError(`${entry} can import neither @vernal/boot nor vernal. Install its dependencies first.`);
    }
  }

  /** Takes the application as far as its plan. */
  plan(question: Omit<PlanQuestion, 'stage'>): Promise<PlanFindings> {
    return this.#ask({ stage: 'plan', ...question }) as Promise<PlanFindings>;
  }

  /** Takes the application as far as scanning and discovery, without the index that lies at `indexFile`. */
  scan(indexFile: string): Promise<ScanFindings> {
    return this.#ask({ stage: 'scan', indexFile }) as Promise<ScanFindings>;
  }

  #ask(question: Question): Promise<unknown> {
    const { entry, args, options } = this;
    const sources = (this.#sources ??= isTypeScript(entry) ? compile(entry, options.tsconfig) : {});
    return runProbe({ entry, question, sources, bootPackages: this.#bootPackages }, args, options.timeout);
  }
}
