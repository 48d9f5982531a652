import { type BeanReference, chain, describeBean } from './bean-reference.js';
import { messageOf, VernalError } from '../../support/errors/vernal-error.js';

/** A bean's constructor, factory, init hook or `start()` threw. `cause` is what it threw. */
export class BeanCreationError extends VernalError {
  override readonly name = 'BeanCreationError';
  readonly code = 'BEAN_CREATION';

  constructor(
    readonly bean: BeanReference,
    /** What was running, such as `its constructor` or `connect()`. */
    readonly step: string,
    /** The labels of the beans that needed it, outermost first and ending with this one. */
    readonly path: readonly string[],
    cause: unknown,
    /** What to change, if the container can tell. */
    readonly advice?: string,
  ) {
    const neededBy = path.length > 1 ? ` (needed by ${chain(path)})` : '';
    const description = `${bean.label}${neededBy} failed in ${step}: ${messageOf(cause)}`;
    super(advice ? `${description}. ${advice}` : description, { cause });
  }
}

/** A bean was asked for in a way that cannot deliver it: without waiting for an async one, or a thenable by promise. */
export class BeanAccessError extends VernalError {
  override readonly name = 'BeanAccessError';
  readonly code = 'BEAN_ACCESS';

  constructor(
    readonly bean: BeanReference,
    problem: string,
  ) {
    super(`${bean.label} ${problem}`);
  }
}

/** A scoped bean was used while its scope was not open. */
export class ScopeNotActiveError extends VernalError {
  override readonly name = 'ScopeNotActiveError';
  readonly code = 'SCOPE_NOT_ACTIVE';

  constructor(
    readonly bean: BeanReference,
    /** The scope's name, such as `request`. */
    readonly scope: string,
  ) {
    super(
      `${describeBean(bean)} lives in the ${scope} scope, which is not open here. ` +
        `Use it inside context.runInScope('${scope}', fn), and not once that has ended.`,
    );
  }
}

/** A context was asked for what its state rules out, such as a bean before `refresh()` or after `close()`. */
export class ContextStateError extends VernalError {
  override readonly name = 'ContextStateError';
  readonly code = 'CONTEXT_STATE';
}

/** The context was closed before it had finished starting. */
export class StartAbortedError extends VernalError {
  override readonly name = 'StartAbortedError';
  readonly code = 'START_ABORTED';

  constructor() {
    super('The context was closed before it had finished starting.');
  }
}

/** A step that a start or a stop is waiting for. */
export interface PendingWork {
  /** Absent where no bean is at work, as for a file that is being loaded. */
  readonly bean?: BeanReference;
  /** Such as `its factory` or `start()`. */
  readonly step: string;
}

/** `Pool in connect()`, for each piece of work. */
export function describePendingWork(pending: readonly PendingWork[]): string {
  return pending.map(({ bean, step }) => (bean ? `${bean.label} in ${step}` : step)).join(', ');
}

/** A start waits for a promise that nothing is left to settle, or has run past its time-out. */
export class StalledStartError extends VernalError {
  override readonly name = 'StalledStartError';
  readonly code = 'STALLED_START';

  constructor(
    /** The steps that had not finished. */
    readonly waitingFor: readonly PendingWork[],
    /** The time-out in milliseconds, where that is what ended the start. */
    readonly timeout: number | undefined,
  ) {
    const what =
      timeout === undefined ? 'has stalled, as nothing is left that could wake it' : `took over ${timeout} ms`;
    super(`The start ${what}. It is waiting for ${describePendingWork(waitingFor)}.`);
  }
}

/** A `stop()`, a destroy hook or a listener threw or overran its deadline while the context closed. */
export class ShutdownError extends VernalError {
  override readonly name = 'ShutdownError';
  readonly code = 'SHUTDOWN';
  /** The deadline in milliseconds, where it was overrun. Otherwise `cause` is what was thrown. */
  readonly timeout: number | undefined;

  constructor(
    /** What threw or overran. */
    readonly work: PendingWork,
    outcome: { timeout: number } | { cause: unknown },
  ) {
    const subject = work.bean ? `${work.bean.label}'s ${work.step.replace(/^its /, '')}` : work.step;
    const what =
      'timeout' in outcome ? `did not finish within ${outcome.timeout} ms.` : `failed: ${messageOf(outcome.cause)}`;
    super(`${subject} ${what}`, 'cause' in outcome ? outcome : undefined);
    this.timeout = 'timeout' in outcome ? outcome.timeout : undefined;
  }
}

/** Takes note of what goes wrong while beans are stopped or destroyed. */
export type ShutdownReport = (problem: ShutdownError) => void;
