import { dirname } from 'node:path';
import { CommandError } from '../errors.js';
import type {
  BuildResult,
  MigrateQuery,
  MigrateResult,
  PlanResult,
  PlanQuery,
  ProbeQuery,
  ScanResult,
  Sources,
} from '../probe/protocol.js';
import { compile } from '../typescript/compile.js';
import { isTypeScript } from '../typescript/extensions.js';
import { listsCompiler, requireCompiler } from './compiler.js';
import { locateEntry, locateTsconfig } from './entry.js';
import { findInstalled } from './packages.js';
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
    private readonly options: { readonly tsconfig?: string; readonly timeout: number; readonly compiler?: boolean },
  ) {
    this.entry = locateEntry(entry);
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

  /** Plans the beans as far as that needs no settings, and records what a build cannot look for when it starts. */
  checkForBuild(profiles: string | undefined): Promise<BuildResult> {
    return this.#query({ stage: 'build', profiles }) as Promise<BuildResult>;
  }

  /** Plans the beans, builds only the databases, and works on their migrations. */
  migrate(query: Omit<MigrateQuery, 'stage'>): Promise<MigrateResult> {
    return this.#query({ stage: 'migrate', ...query }) as Promise<MigrateResult>;
  }

  #query(query: ProbeQuery): Promise<unknown> {
    const { entry, args, options } = this;
    const usesCompiler = isTypeScript(entry) && (options.compiler ?? listsCompiler(entry));
    const compiler = usesCompiler ? requireCompiler(entry).registrationOf(locateTsconfig(options.tsconfig)) : undefined;
    const sources = (this.#sources ??= isTypeScript(entry) && !compiler ? compile(entry, options.tsconfig) : {});
    return runProbe({ entry, query, sources, compiler, bootPackages: this.#bootPackages }, args, options.timeout);
  }
}
