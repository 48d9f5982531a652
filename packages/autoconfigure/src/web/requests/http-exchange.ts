import type { EventEmitter } from 'node:events';
import type { IncomingMessage, ServerResponse } from 'node:http';
import { isPromise } from '@vernal/boot/internal';
import type { HttpSocket } from '../server/connections.js';
import type { AbandonedRequests, HandlerProgress } from './abandoned-requests.js';

/** Async state that belongs to one request, such as its scope or its trace span. */
export interface RequestContext {
  /** Calls `work` with that state current. It is called for every hook, handler and stream event, so keep it cheap. */
  run<T>(work: () => T): T;
}

/** Sees every request before the application's hooks do. Declare a bean of this class; several apply by `@Order`. */
export abstract class HttpRequestObserver {
  /** If it returns a context, each of the request's hooks and handlers runs in that. It must not throw. */
  abstract observe(exchange: HttpExchange): RequestContext | void;
}

const EXCHANGE = Symbol('vernal.exchange');

type Response = ServerResponse & { [EXCHANGE]?: HttpExchange };

const watchedConnections = new WeakSet<HttpSocket>();

/** One request and its response. A web stack calls each of the request's hooks and handlers through it. */
export class HttpExchange {
  /** The pattern of the route that matched, such as `/notes/:id`. It is known by the time the response closes. */
  route: string | undefined = undefined;
  /** What the request failed with, if it failed. */
  error: unknown = undefined;

  #context: RequestContext | undefined = undefined;
  #closeListeners: (() => void)[] | undefined = undefined;
  #isWatched = false;
  #isClosed = false;
  #calls = 0;
  readonly #progress: HandlerProgress = { promises: [], answersLater: true, onChange: undefined };

  /** @internal */
  constructor(
    /** Node's request. */
    readonly request: IncomingMessage,
    /** Node's response. */
    readonly response: ServerResponse,
    private readonly abandoned: AbandonedRequests,
  ) {
    (response as Response)[EXCHANGE] = this;
  }

  /** The exchange of a response, if it has one yet. */
  static find(response: ServerResponse): HttpExchange | undefined {
    return (response as Response)[EXCHANGE];
  }

  /** Calls the listener once, when the response has been sent or the client has left. */
  onClose(listener: () => void): void {
    this.#watchResponse();
    if (this.#isClosed) queueMicrotask(listener);
    else if (this.#closeListeners) this.#closeListeners.push(listener);
    else this.#closeListeners = [listener];
  }

  /** Calls a hook or handler in the request's contexts. If the client leaves, a shutdown waits for it to finish. */
  call<T>(handler: () => T): T {
    const call = ++this.#calls;
    const result = this.#context ? this.#context.run(handler) : handler();
    // A hook may call the next one before it returns. The one that started last says how the request goes on.
    this.#record(result, call === this.#calls);
    return result;
  }

  /** Adds the promise of a handler that does not return it to the framework. */
  track(work: Promise<unknown>): void {
    this.#calls++;
    this.#record(work, true);
  }

  /** Makes a hook's `next` callback continue in this request's contexts, whichever request's code calls it. */
  bind<A extends unknown[], R>(next: (...args: A) => R): (...args: A) => R {
    const context = this.#context;
    return context ? (...args) => context.run(() => next(...args)) : next;
  }

  /** Says that the handler now only waits for the response to be sent, so its promise may never settle. */
  awaitsResponse(): void {
    this.#progress.promises.length = 0;
    this.#progress.answersLater = true;
    this.#progress.onChange?.(true);
  }

  /** @internal Adds a context inside those that were added before. */
  enter(inner: RequestContext): void {
    const outer = this.#context;
    this.#context = outer ? { run: (work) => outer.run(() => inner.run(work)) } : inner;
    if (outer) return;
    // Stream events come from the socket, which belongs to no request.
    this.request.emit = this.#emitInContext(this.request);
    this.response.emit = this.#emitInContext(this.response);
  }

  /** @internal Runs a function in the contexts that have been added so far. */
  run<T>(work: () => T): T {
    return this.#context ? this.#context.run(work) : work();
  }

  #record(result: unknown, isLast: boolean): void {
    if (this.response.writableEnded) return;
    const progress = this.#progress;
    const isAsync = isPromise(result);
    if (isAsync) progress.promises.push(result);
    if (isLast) progress.answersLater = !isAsync;
    progress.onChange?.();
    if (!this.#isWatched) this.#watchConnection();
  }

  /** To notice only that the client has left, one listener on a connection serves all of its requests. */
  #watchConnection(): void {
    const socket: HttpSocket = this.request.socket;
    if (socket._httpMessage !== this.response || socket.destroyed) return this.#watchResponse();
    if (watchedConnections.has(socket)) return;
    watchedConnections.add(socket);
    socket.once('close', HttpExchange.#onConnectionClose);
  }

  #watchResponse(): void {
    if (this.#isWatched) return;
    this.#isWatched = true;
    const { response } = this;
    const { socket } = this.request;
    response.on('close', HttpExchange.#onResponseClose);
    if (response.socket && !socket.destroyed) return;
    if (socket.destroyed || response.destroyed) return this.#close();
    if (this.request.httpVersionMajor > 1) return;

    // A pipelined response that is still queued gets no event when the connection ends.
    const close = (): void => this.#close();
    socket.setMaxListeners(0).once('close', close);
    response.once('socket', () => socket.off('close', close));
  }

  #close(): void {
    if (this.#isClosed) return;
    this.#isClosed = true;
    if (!this.response.writableEnded) this.abandoned.add(this.#describe(), this.response, this.#progress);
    if (this.#closeListeners) for (const listener of this.#closeListeners) listener();
  }

  #describe(): string {
    const { method, url = '' } = this.request;
    return `${method} ${this.route ?? url.split('?', 1)[0]}`;
  }

  #emitInContext(stream: EventEmitter): EventEmitter['emit'] {
    // eslint-disable-next-line @typescript-eslint/unbound-method -- it is applied to its own emitter
    const { emit } = stream;
    return (...args) =>
      stream.listenerCount(args[0]) === 0 ? emit.apply(stream, args) : this.run(() => emit.apply(stream, args));
  }

  static #onResponseClose(this: void | Response): void {
    (this as Response)[EXCHANGE]!.#close();
  }

  static #onConnectionClose(this: void | HttpSocket): void {
    const response = (this as HttpSocket)._httpMessage;
    const exchange = response && HttpExchange.find(response);
    if (exchange) exchange.#close();
  }
}
