import type { ServerResponse } from 'node:http';
import type { ApplicationContext, OpenScope } from '@vernal/boot';
import { onLateAnswer } from './abandoned-requests.js';
import type { HttpExchange, HttpRequestObserver } from './http-exchange.js';

/** Opens a `request` scope for each request, and closes it after the response. */
export class RequestScopeObserver implements HttpRequestObserver {
  readonly #ended: OpenScope[] = [];

  constructor(
    private readonly context: ApplicationContext,
    private readonly abortedRequestTimeout: number,
  ) {}

  observe(exchange: HttpExchange): OpenScope {
    const scope = this.context.openScope('request');
    exchange.onClose(() => {
      if (exchange.response.headersSent) this.#close(scope);
      else this.#closeOnceAnswered(scope, exchange.response);
    });
    return scope;
  }

  /** The client has left, but the handler may still be running, and it may never answer. */
  #closeOnceAnswered(scope: OpenScope, response: ServerResponse): void {
    const timer = setTimeout(() => this.#close(scope), this.abortedRequestTimeout).unref();
    onLateAnswer(response, () => {
      clearTimeout(timer);
      this.#close(scope);
    });
  }

  /** Waits for the end of this turn of the event loop, so the hooks that follow a response still find their beans. */
  #close(scope: OpenScope): void {
    if (this.#ended.push(scope) > 1) return;
    setImmediate(() => {
      for (const ended of this.#ended.splice(0)) void ended.close();
    });
  }
}

/** Whether the context or an ancestor defines a bean with the `request` scope. */
export function hasRequestScopedBeans({ beanFactory, parent }: ApplicationContext): boolean {
  if (beanFactory.getBeanDefinitions().some(({ scope }) => scope === 'request')) return true;
  return parent !== undefined && hasRequestScopedBeans(parent);
}
