import type * as Vernal from '@vernal/boot';
import type { ApplicationRun, ApplicationRunListener, Environment, LogRecord, VernalApplication } from '@vernal/boot';
import type { ProbeMessage, ProgressMessage, Failure } from './protocol.js';

/** The application's own copy of `@vernal/boot`. */
export type Boot = typeof Vernal;

type Result = ProbeMessage['vernalResult'];

/** What the probe does during the run, for one kind of query. */
export interface ProbeSteps {
  /** Adjusts the application before it runs. */
  configure?(application: VernalApplication): void;
  /** Receives what the application logs. */
  log?(record: LogRecord): void;
  /** Is called at each step before the application's own listeners. */
  readonly before?: ApplicationRunListener;
  /** Is called at each step after them. */
  readonly after?: ApplicationRunListener;
  /** The result for a run that failed before the probe stopped it. */
  failed(failure: Failure, error: unknown, context: Vernal.ApplicationContext | undefined): Result | Promise<Result>;
}

/** Observes one run of the application, sends a result to the command, and ends the process. */
export class Probe {
  /** Known once scanning is done. */
  run: ApplicationRun | undefined;
  environment: Environment | undefined;
  #application: VernalApplication | undefined;
  readonly #loggedWarnings = new Set<string>();

  constructor(
    readonly boot: Boot,
    readonly bootPackage: string,
  ) {
    // A warning that belongs to no run, such as that of a component declared too late, is a process warning.
    process.on('warning', ({ code, message }: NodeJS.ErrnoException) => {
      if (code?.startsWith('VERNAL_')) this.#loggedWarnings.add(message);
    });
  }

  /** The run's start-up warnings, and whatever else was logged as a warning. */
  get warnings(): string[] {
    // An application on an earlier release of Vernal has no list of warnings.
    const list = this.run?.warnings;
    return [...new Set([...this.#loggedWarnings, ...(list?.all.map((warning) => list.format(warning)) ?? [])])];
  }

  /** The main class's name. */
  get name(): string {
    const main = this.#application?.sources.find((source) => typeof source === 'function');
    return this.run?.name ?? (main?.name || 'Application');
  }

  /** Attaches to the application for which `claim` gives `true`. */
  watch(steps: ProbeSteps, claim: () => boolean): void {
    const { addApplicationHook, ApplicationRun, ORDER } = this.boot;
    let isNew = false;
    addApplicationHook((application) => {
      if (!(isNew = claim())) return undefined;
      const divertLog = (record: LogRecord): void => {
        this.#recordLog(record);
        steps.log?.(record);
      };
      this.#application = application.configure({ banner: false, divertLog });
      steps.configure?.(application);
      const listener: ApplicationRunListener = {
        starting: (bootstrapContext) => {
          this.run = bootstrapContext.get(ApplicationRun);
          return steps.before?.starting?.(bootstrapContext);
        },
        environmentPrepared: (bootstrapContext, environment) => {
          this.environment = environment;
          return steps.before?.environmentPrepared?.(bootstrapContext, environment);
        },
        failed: async (context, error) =>
          this.sendAndExit(await steps.failed(await this.analyze(error), error, context), context),
      };
      return Object.assign(listener, { [ORDER]: -Number.MAX_VALUE });
    });
    addApplicationHook(() => (isNew ? { ...steps.after, [ORDER]: Number.MAX_VALUE } : undefined));
  }

  /** The report that a failed start would give for an error. */
  async analyze(error: unknown): Promise<Failure> {
    const { run, environment } = this;
    const report = await this.boot.analyzeFailure(error, {
      application: this.name,
      environment,
      env: run?.env,
      debug: run?.debug,
      factoriesLoader: run?.factoriesLoader,
    });
    return { problems: report.problems, text: this.boot.renderFailureReport(report) };
  }

  /** Tells the command that the application has loaded, which ends its time-out, and gives it a line to show. */
  sendProgress(text?: string): void {
    process.send!({ vernalProgress: { text } } satisfies ProgressMessage);
  }

  /**
   * Sends the result and exits. It never settles. If it aborted the run instead, the main file could catch the error and
   * go on to run its own code.
   */
  async sendAndExit(vernalResult: Result, context?: Vernal.ApplicationContext): Promise<never> {
    process.channel?.ref();
    await new Promise((resolve) => process.send!({ vernalResult } satisfies ProbeMessage, resolve));
    await context?.close().catch(() => {});
    return process.exit(0);
  }

  /** Standard error is shown only if no result is sent, as when a listener of the first event throws. */
  #recordLog({ level, message, details, isPrinted }: LogRecord): void {
    if (level === 'warn') this.#loggedWarnings.add(message);
    if (level === 'error' && !isPrinted) console.error(message, (details as { report?: string })?.report ?? '');
  }
}
