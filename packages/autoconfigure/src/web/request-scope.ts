import type { EventEmitter } from 'node:events';
import type { IncomingMessage, ServerResponse } from 'node:http';
import { ApplicationContext, Component, type OpenScope } from '@vernal/boot';
import { ServerProperties } from './server-properties.js';

/** Runs HTTP requests in the `request` scope. */
@Component({ inject: [ApplicationContext, ServerProperties] })
export class RequestScope {
  /** Whether any bean has that scope. If none has, a stack leaves its requests alone, and they cost nothing more. */
  readonly isNeeded: boolean;
  #ended: OpenScope[] = [];

  /** @internal */
  constructor(
    private readonly context: ApplicationContext,
    private readonly properties: ServerProperties,
  ) {
    this.isNeeded = hasRequestBeans(context);
  }

  /**
   * Calls `handle` in a new scope, which closes when the response has. The listeners of both streams run in it too:
   * their events come from the socket, which knows of no scope.
   */
  run(request: IncomingMessage, response: ServerResponse, handle: () => void): void {
    const scope = this.context.openScope('request');
    let isOver = false;
    const onClose = (): void => {
      if (isOver) return;
      isOver = true;
      if (response.headersSent) this.#close(scope);
      else this.#closeOnceAnswered(scope, response);
    };
    emitIn(scope, request);
    emitIn(scope, response);
    response.on('close', onClose);
    if (!response.socket) whileQueued(request, response, onClose);
    scope.run(handle);
  }

  /** The client has gone, but the handler may be half-way through its work, and it may never answer. */
  #closeOnceAnswered(scope: OpenScope, response: ServerResponse): void {
    const timer = setTimeout(() => this.#close(scope), this.properties.abortedRequestTimeout).unref();
    const end = response.end.bind(response);
    response.end = ((...args: Parameters<typeof end>) => {
      clearTimeout(timer);
      this.#close(scope);
      return end(...args);
    }) as typeof end;
  }

  /** Waits for the end of this turn of the event loop, so the hooks that follow a response still find their beans. */
  #close(scope: OpenScope): void {
    if (this.#ended.push(scope) > 1) return;
    setImmediate(() => {
      for (const ended of this.#ended.splice(0)) void ended.close();
    });
  }
}

function hasRequestBeans(context: ApplicationContext | undefined): boolean {
  if (!context) return false;
  return (
    context.beanFactory.getBeanDefinitions().some(({ scope }) => scope === 'request') || hasRequestBeans(context.parent)
  );
}

function emitIn(scope: OpenScope, emitter: EventEmitter): void {
  // eslint-disable-next-line @typescript-eslint/unbound-method -- it is applied to its own emitter
  const { emit } = emitter;
  emitter.emit = (...args) => scope.run(() => emit.apply(emitter, args));
}

/** A pipelined response that still waits for its turn is not told when the connection ends. */
function whileQueued({ socket }: IncomingMessage, response: ServerResponse, onClose: () => void): void {
  // One listener for each queued request is no leak.
  socket.setMaxListeners(0).once('close', onClose);
  response.once('socket', () => socket.off('close', onClose));
}
