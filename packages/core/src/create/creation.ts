import { isAsyncFunction } from 'node:util/types';
import { TemporaryStorage } from '../support/async/async-local.js';
import { markedWait } from '../support/async/await-chain.js';
import { type Deferred, deferred, isPromise } from '../support/async/promises.js';
import type { InjectedProxy } from './bean-proxies.js';
import type { BeanHolder } from './bean-holder.js';

/**
 * The steps that create a bean. They yield another creation to have it run, and a promise to wait for it. So a
 * dependency chain of any depth uses no call stack, and a synchronous bean creates no promise.
 */
export type Steps<T = unknown> = Generator<Creation | Promise<unknown>, T, unknown>;

/** Is notified when a creation waits or ends. */
export interface CreationObserver {
  onWait(creation: Creation): void;
  onEnd(creation: Creation): void;
}

/** The `step` of a creation that has not run any of its bean's own code yet. */
export const AWAITING_DEPENDENCIES = 'its dependencies';

let running: Creation | undefined;

/** The creation whose code is on the call stack, if any. */
export function runningCreation(): Creation | undefined {
  return running;
}

/** Identifies the creation whose async factory or init hook is calling, after an `await`. */
const asyncCaller = new TemporaryStorage<Creation>();

/** The unfinished creation whose bean's code is calling, also after an `await` in an async factory or init hook. */
export function currentCreation(): Creation | undefined {
  const creation = running ?? asyncCaller.current;
  return creation?.isUnfinished ? creation : undefined;
}

/** Calls a factory or an init hook so that {@link currentCreation} works throughout. */
export function callInCreation(
  creation: Creation,
  method: (...args: never[]) => unknown,
  self: unknown,
  args: unknown[] = [],
): unknown {
  const call = (): unknown => Reflect.apply(method, self, args);
  // Any function may return a promise, but other scopes create beans too often to pay for that possibility.
  if (creation.holder.definition.scope !== 'singleton' && !isAsyncFunction(method)) return call();
  let result: unknown;
  try {
    result = asyncCaller.run(creation, call);
  } finally {
    if (!isPromise(result)) asyncCaller.release();
  }
  return isPromise(result) ? markedWait(result, () => asyncCaller.release()) : result;
}

/** One attempt to create one instance. Every request for the bean meanwhile shares it. */
export class Creation {
  state: 'new' | 'running' | 'waiting' | 'done' | 'failed' = 'new';
  /** The bean once done, or the error once failed. It is never put in a promise, since it may have a `then` member. */
  result: unknown;
  /** What it is doing, for errors and for the report of a stalled start. */
  step = AWAITING_DEPENDENCIES;
  /** The unfinished creations that it cannot finish without. */
  awaiting: Creation[] | undefined;
  /** The creations that its bean's code awaits through `getBeanAsync`. */
  awaitedLookups: Creation[] | undefined;
  /** The proxies that its bean has been given. */
  injectedProxies: InjectedProxy[] | undefined;
  #steps: Steps | undefined;
  #input: unknown;
  #inputIsError = false;
  #settled: Deferred<void> | undefined;

  constructor(
    /** The bean being worked on. */
    public holder: BeanHolder,
    /** The creation that first asked for this one. */
    public requester: Creation | undefined,
    createSteps: (creation: Creation) => Steps,
    private readonly observer: CreationObserver,
  ) {
    this.#steps = createSteps(this);
  }

  /** Whether it has begun and has not ended. */
  get isUnfinished(): boolean {
    return this.state === 'running' || this.state === 'waiting';
  }

  /** The unfinished creations that it waits for, as dependencies or through `getBeanAsync`. */
  get blockers(): Creation[] {
    return [...(this.awaiting ?? []), ...(this.awaitedLookups ?? [])].filter(({ isUnfinished }) => isUnfinished);
  }

  /** Resolves once it is done, and rejects with its error once it has failed. */
  get settled(): Promise<void> {
    if (this.state === 'done') return Promise.resolve();
    return this.state === 'failed' ? Promise.reject(this.result) : (this.#settled ??= deferred()).promise;
  }

  /** Runs it, and the creations that it yields, until each has ended or has to wait. */
  run(): void {
    const outer = running;
    const stack: Creation[] = [this];
    while ((running = stack[stack.length - 1])) {
      const next = running.#advance();
      if (next) stack.push(next);
      else stack.pop();
    }
    running = outer;
  }

  #advance(): Creation | undefined {
    const input = this.#input;
    const inputIsError = this.#inputIsError;
    this.#input = undefined;
    this.#inputIsError = false;
    this.state = 'running';
    try {
      const step = inputIsError ? this.#steps!.throw(input) : this.#steps!.next(input);
      if (step.done) this.#end('done', step.value);
      else if (step.value instanceof Creation) return step.value;
      else this.#wait(step.value);
    } catch (error) {
      this.#end('failed', error);
    }
    return undefined;
  }

  #wait(promise: Promise<unknown>): void {
    const resume = (input: unknown, isError: boolean): void => {
      this.#input = input;
      this.#inputIsError = isError;
      this.run();
    };
    this.state = 'waiting';
    this.observer.onWait(this);
    promise.then(
      (value) => resume(value, false),
      (error) => resume(error, true),
    );
  }

  #end(state: 'done' | 'failed', result: unknown): void {
    this.state = state;
    this.result = result;
    this.#steps = this.awaiting = this.requester = undefined;
    this.observer.onEnd(this);
    if (state === 'done') this.#settled?.resolve();
    else this.#settled?.reject(result);
  }
}
