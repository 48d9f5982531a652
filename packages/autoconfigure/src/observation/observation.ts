import type { GuardedHandler } from './guarded-handler.js';
import type { Attributes, Labels, ObservationData, ObservationScope, OperationType } from './observation-handler.js';

/** What is known of a run as it starts. The observation keeps and changes these objects. */
export interface ObservationOptions {
  /** Names the run in a trace. The default is the name of the operation. */
  readonly spanName?: string;
  /** For metrics. */
  readonly labels?: Labels;
  /** For traces. */
  readonly attributes?: Attributes;
  /** The headers of an incoming request or message. */
  readonly carrier?: ObservationData['carrier'];
}

interface ActiveScope {
  readonly handler: GuardedHandler;
  readonly scope: ObservationScope;
}

/** One run of an operation. Its name, labels and attributes can be changed until it stops. */
export class Observation implements ObservationData {
  spanName: string;
  readonly labels: Labels;
  readonly attributes: Attributes;
  readonly carrier: ObservationData['carrier'];
  hasFailed = false;
  error: unknown = undefined;
  /** Whether a handler keeps async state, such as a span. If none does, `run` only calls its function. */
  hasContext = false;

  #scopes: ActiveScope[] = [];
  #isStopped = false;
  readonly #startTime: number;

  /** @internal */
  constructor(
    readonly type: OperationType,
    options: ObservationOptions,
    handlers: readonly GuardedHandler[],
  ) {
    this.spanName = options.spanName ?? type.name;
    this.labels = options.labels ?? {};
    this.attributes = options.attributes ?? {};
    this.carrier = options.carrier;
    for (const handler of handlers) {
      const scope = this.run(() => handler.attempt(type.name, () => handler.handler.start(this)));
      if (!scope) continue;
      this.#scopes.push({ handler, scope });
      if (scope.run) this.hasContext = true;
    }
    this.#startTime = handlers.length > 0 ? performance.now() : 0;
  }

  get errorName(): string {
    if (this.error === undefined) return 'none';
    // Not `error.name`, which may come from data, as in the errors of some clients.
    const { constructor } = Object(this.error) as { constructor?: unknown };
    return (typeof constructor === 'function' && constructor.name) || 'Error';
  }

  /** Calls `work` as part of this run, so that the observations that it starts are children of this one. */
  run<T>(work: () => T): T {
    return this.hasContext ? this.#runFrom(0, work) : work();
  }

  /** Records that the work failed. It does not stop the observation. */
  fail(error: unknown): void {
    this.hasFailed = true;
    this.error = error;
  }

  /** Ends the run. Further calls do nothing. */
  stop(): void {
    const scopes = this.#scopes;
    if (this.#isStopped || scopes.length === 0) return;
    this.#isStopped = true;
    const seconds = (performance.now() - this.#startTime) / 1000;
    for (let index = scopes.length - 1; index >= 0; index--) {
      const { handler, scope } = scopes[index]!;
      handler.attempt(this.type.name, () => scope.stop?.(seconds));
    }
  }

  #runFrom<T>(index: number, work: () => T): T {
    const active = this.#scopes[index];
    if (!active) return work();
    const inner = (): T => this.#runFrom(index + 1, work);
    return active.scope.run ? active.handler.runIn(active.scope, this.type.name, inner) : inner();
  }
}
