import { existsSync, statSync } from 'node:fs';
import { dirname } from 'node:path';
import { CommandError, CommandLineError } from '../errors.js';
import type { PlanResult, PlanQuery, ProbeQuery, ScanResult, Sources } from '../probe/protocol.js';
import { compile } from '../typescript/compile.js';
import { isTypeScript } from '../typescript/extensions.js';
import { findInstalled, realPath } from './packages.js';
import { runProbe } from './run-probe.js';

/** The packages from which an application can take `bootstrap()`. */
const BOOT_PACKAGES = ['@vernal/boot', 'vernal'];

/** Inspects the user's application. Each query loads it in a new process, which has ended when the result is returned. */
export class ApplicationInspector {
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

  /** Runs the application until its beans are planned. */
  plan(query: Omit<PlanQuery, 'stage'>): Promise<PlanResult> {
    return this.#query({ stage: 'plan', ...query }) as Promise<PlanResult>;
  }

  /** Runs the application until it has scanned and found its starters, ignoring the index at `indexFile`. */
  scan(indexFile: string): Promise<ScanResult> {
    return this.#query({ stage: 'scan', indexFile }) as Promise<ScanResult>;
  }

  #query(query: ProbeQuery): Promise<unknown> {
    const { entry, args, options } = this;
    const sources = (this.#sources ??= isTypeScript(entry) ? compile(entry, options.tsconfig) : {});
    return runProbe({ entry, query, sources, bootPackages: this.#bootPackages }, args, options.timeout);
  }
}
