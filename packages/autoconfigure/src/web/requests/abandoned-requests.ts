import type { ServerResponse } from 'node:http';
import type { ApplicationContext } from '@vernal/boot';
import { deferred } from '@vernal/boot/internal';

/** What a request's hooks and handlers have returned so far. */
export interface HandlerProgress {
  /** The promises among their results. */
  readonly promises: Promise<unknown>[];
  /** Whether the last one returned no promise, and so continues in a callback. */
  answersLater: boolean;
  /** Called after either has changed. With `true`, the earlier promises no longer count. */
  onChange: ((forgetPromises?: boolean) => void) | undefined;
}

interface AbandonedRequest {
  readonly name: string;
  readonly finished: Promise<void>;
}

/** The requests whose client has left while their handler is still running. The drain cannot see them. */
export class AbandonedRequests {
  readonly #running = new Set<AbandonedRequest>();
  /** Once a response has been garbage-collected, no code is left that could answer it. */
  readonly #collected = new FinalizationRegistry<() => void>((finish) => finish());

  /** `timeout` limits the wait for a handler that gives no sure sign of having finished. */
  constructor(private readonly timeout: number) {}

  add(name: string, response: ServerResponse, progress: HandlerProgress): void {
    const { promise: finished, resolve: finish } = deferred();
    const request = { name, finished };
    this.#running.add(request);
    this.#forgetWhenFinished(request);
    this.#collected.register(response, finish);
    watchHandler(response, progress, this.timeout, finish);
  }

  /** Makes the closing context wait for them. Doing so only now keeps that cost out of the running application. */
  trackIn(context: ApplicationContext): void {
    for (const { name, finished } of this.#running) void context.track(`the handler of ${name}`, () => finished);
  }

  /** A method of its own, so that the callback holds no reference to the response. */
  #forgetWhenFinished(request: AbandonedRequest): void {
    void request.finished.then(() => this.#running.delete(request));
  }
}

/** Calls the listener when the handler ends a response whose client has left. Node emits no event for that. */
export function onLateAnswer(response: ServerResponse, listener: () => void): void {
  const end = response.end.bind(response);
  response.end = ((...args: Parameters<typeof end>) => {
    listener();
    return end(...args);
  }) as typeof end;
}

/**
 * Calls `finish` when the handler has answered or its promises have settled. A handler that uses callbacks, or that
 * had begun to stream, may do neither, so it gets `timeout` from its last step.
 */
function watchHandler(response: ServerResponse, progress: HandlerProgress, timeout: number, finish: () => void): void {
  const pending = new Set<Promise<unknown>>();
  let hasTimedOut = false;

  const timer = setTimeout(() => {
    hasTimedOut = true;
    check();
  }, timeout).unref();

  function end(): void {
    clearTimeout(timer);
    progress.onChange = undefined;
    finish();
  }

  function check(): void {
    const isSurelyRunning = pending.size > 0 && !response.headersSent;
    const mayBeRunning = pending.size > 0 || (progress.answersLater && !response.headersSent);
    if (!isSurelyRunning && (hasTimedOut || !mayBeRunning)) end();
  }

  function update(forgetPromises = false): void {
    if (forgetPromises) pending.clear();
    for (const promise of progress.promises.splice(0)) {
      const onSettled = (): void => {
        pending.delete(promise);
        // By then the framework has called the next hook, if there is one.
        setImmediate(check);
      };
      pending.add(promise);
      promise.then(onSettled, onSettled);
    }
    hasTimedOut = false;
    timer.refresh();
    setImmediate(check);
  }

  onLateAnswer(response, end);
  progress.onChange = update;
  update();
}
