import type * as Vernal from '@vernal/boot';
import type { ApplicationRun, ApplicationRunListener, Environment, LogRecord, VernalApplication } from '@vernal/boot';
import type { Answer, Failure } from './protocol.js';

/** The application's own copy of `@vernal/boot`. */
export type Boot = typeof Vernal;

/** What a question does during the run. */
export interface Steps {
  /** Adjusts the application before it runs. */
  configure?(application: VernalApplication): void;
  /** Is told of each step before the application's own listeners. */
  readonly before?: ApplicationRunListener;
  /** Is told of each step after them. */
  readonly after?: ApplicationRunListener;
  /** The findings for a run that failed on the way. */
  failed(failure: Failure): Answer['vernalFindings'];
}

/** Follows one run of the application, and ends the process with an answer. */
export class Probe {
  /** What has been logged as a warning. */
  readonly warnings: string[] = [];
  /** Known once scanning is done. */
  run: ApplicationRun | undefined;
  environment: Environment | undefined;
  #application: VernalApplication | undefined;

  constructor(
    readonly boot: Boot,
    readonly bootPackage: string,
  ) {}

  /** The main class's name. */
  get name(): string {
    const main = this.#application?.sources.find((source) => typeof source === 'function');
    return this.run?.name ?? (main?.name || 'Application');
  }

  /** Takes over the application for which `claim` gives `true`. */
  watch(steps: Steps, claim: () => boolean): void {
    const { addApplicationHook, ApplicationRun, ORDER } = this.boot;
    let isNew = false;
    addApplicationHook((application) => {
      if (!(isNew = claim())) return undefined;
      this.#application = application.configure({ banner: false, divertLog: (record) => this.#note(record) });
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
        failed: async (context, error) => this.answer(steps.failed(await this.explain(error)), context),
      };
      return Object.assign(listener, { [ORDER]: -Number.MAX_VALUE });
    });
    addApplicationHook(() => (isNew ? { ...steps.after, [ORDER]: Number.MAX_VALUE } : undefined));
  }

  /** What a failed start would report of an error. */
  async explain(error: unknown): Promise<Failure> {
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

  /**
   * Sends the findings and exits. It never settles: were the run abandoned instead, the main file could catch that and
   * go on to do what it does after a start, or after a failure.
   */
  async answer(vernalFindings: Answer['vernalFindings'], context?: Vernal.ApplicationContext): Promise<never> {
    process.channel?.ref();
    await new Promise((resolve) => process.send!({ vernalFindings } satisfies Answer, resolve));
    await context?.close().catch(() => {});
    return process.exit(0);
  }

  /** Standard error is shown only if no answer comes, as when a listener of the very first event throws. */
  #note({ level, message, details, isPrinted }: LogRecord): void {
    if (level === 'warn' && !this.warnings.includes(message)) this.warnings.push(message);
    if (level === 'error' && !isPrinted) console.error(message, (details as { report?: string })?.report ?? '');
  }
}
