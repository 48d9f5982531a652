import type { ServerResponse } from 'node:http';
import type { RouteRequest } from '@vernal/autoconfigure/web';
import type { HttpRequest } from '../http/http-request.js';

/** The `HttpRequest` of one request. Validation replaces its parts. */
export class IncomingRequest implements HttpRequest {
  readonly method: string;
  readonly path: string;
  params: HttpRequest['params'];
  query: HttpRequest['query'];
  headers: HttpRequest['headers'];
  body: unknown;
  principal: unknown = undefined;
  readonly raw: HttpRequest['raw'];
  readonly #response: ServerResponse;
  #controller: AbortController | undefined = undefined;

  constructor({ method, url, params, query, headers, body, raw, nodeResponse }: RouteRequest) {
    const queryStart = url.indexOf('?');
    this.method = method;
    this.path = queryStart < 0 ? url : url.slice(0, queryStart);
    this.params = params;
    this.query = query;
    this.headers = headers;
    this.body = body;
    this.raw = raw;
    this.#response = nodeResponse;
  }

  /** A signal is expensive, so it is made on first use. */
  get signal(): AbortSignal {
    if (this.#controller) return this.#controller.signal;
    this.#controller = new AbortController();
    const response = this.#response;
    const onClose = (): void => void (response.writableEnded || IncomingRequest.abort(this));
    if (response.destroyed || response.req.socket.destroyed) onClose();
    else response.once('close', onClose);
    return this.#controller.signal;
  }

  /** Aborts a request's signal. It is static so that controllers do not see it. */
  static abort(request: IncomingRequest): void {
    (request.#controller ??= new AbortController()).abort();
  }
}
