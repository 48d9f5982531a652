import type { IncomingMessage, ServerResponse } from 'node:http';
import { all, ApplicationContext, Component, Duration, LogContext, optional } from '@vernal/boot';
import { MAX_DELAY } from '@vernal/boot/internal';
import { Observations } from '../../observation/observations.js';
import { ServerProperties } from '../server/server-properties.js';
import { AbandonedRequests } from './abandoned-requests.js';
import { HttpExchange, HttpRequestObserver } from './http-exchange.js';
import { RequestIdObserver } from './request-id.js';
import { HTTP_SERVER_REQUESTS, RequestObservation } from './request-observation.js';
import { hasRequestScopedBeans, RequestScopeObserver } from './request-scope.js';

const DEFAULT_GRACE_PERIOD = 5000;

/** Gives each request its {@link HttpExchange}. */
@Component({ inject: [ApplicationContext, ServerProperties, all(HttpRequestObserver), optional(Observations)] })
export class HttpExchanges {
  /** Whether anything observes requests. If so, a stack asks for each request's exchange before any hook runs. */
  readonly isObserved: boolean;
  /** @internal */
  readonly abandoned: AbandonedRequests;
  readonly #observers: readonly HttpRequestObserver[];

  /** @internal */
  constructor(
    context: ApplicationContext,
    properties: ServerProperties,
    observers: readonly HttpRequestObserver[],
    observations = Observations.NONE,
  ) {
    const { abortedRequestTimeout } = properties;
    const gracePeriod = context.environment.getProperty('vernal.lifecycle.grace-period', Duration);
    const timeout = Math.max(abortedRequestTimeout, gracePeriod ?? DEFAULT_GRACE_PERIOD);
    this.abandoned = new AbandonedRequests(Math.min(timeout, MAX_DELAY));
    const requests = observations.operation(HTTP_SERVER_REQUESTS);
    this.#observers = [
      ...(properties.requestId.enabled ? [new RequestIdObserver(context.getBean(LogContext))] : []),
      ...(requests.isEnabled ? [new RequestObservation(requests)] : []),
      ...(hasRequestScopedBeans(context) ? [new RequestScopeObserver(context, abortedRequestTimeout)] : []),
      ...observers,
    ];
    this.isObserved = this.#observers.length > 0;
  }

  /** The exchange of a request. The first call makes it, and shows it to the observers. */
  of(request: IncomingMessage, response: ServerResponse): HttpExchange {
    return HttpExchange.find(response) ?? this.#begin(request, response);
  }

  #begin(request: IncomingMessage, response: ServerResponse): HttpExchange {
    const exchange = new HttpExchange(request, response, this.abandoned);
    for (const observer of this.#observers) {
      const context = exchange.run(() => observer.observe(exchange));
      if (context) exchange.enter(context);
    }
    return exchange;
  }
}

/** Runs requests in the `request` scope, for a stack that calls a single function for each. */
@Component({ inject: [HttpExchanges] })
export class RequestScope {
  /** Whether there is a request-scoped bean or an observer. If there is neither, a stack may leave `run` out. */
  readonly isNeeded: boolean;

  /** @internal */
  constructor(private readonly exchanges: HttpExchanges) {
    this.isNeeded = exchanges.isObserved;
  }

  /** Calls `handle` in a new scope, which closes with the response. The listeners of both streams run in it too. */
  run(request: IncomingMessage, response: ServerResponse, handle: () => void): void {
    this.exchanges.of(request, response).call(handle);
  }
}
