import type { IncomingHttpHeaders, OutgoingHttpHeaders, ServerResponse } from 'node:http';
import type { Readable } from 'node:stream';

/** A route that any web stack can serve. */
export interface HttpRoute {
  /** In upper case. A `GET` route answers `HEAD` too. */
  readonly method: string;
  /** Segments that are fixed or a `:parameter`. A last segment `*` takes the rest, as `params['*']`. */
  readonly path: string;
  /** Names the handler in the list of mappings, such as `Articles.find`. */
  readonly name: string;
  /** Answers a request. An error that it throws is treated as one from the framework's own handlers is. */
  handle(request: RouteRequest): RouteResponse | Promise<RouteResponse>;
}

/** A request, in the same shape on every stack. */
export interface RouteRequest {
  /** In upper case. */
  readonly method: string;
  /** The path and the query, as the client sent them. */
  readonly url: string;
  /** The path's parameters, decoded. */
  readonly params: Record<string, string>;
  /** The query. A repeated key gives a list. */
  readonly query: Record<string, string | string[] | undefined>;
  /** By their names in lower case. */
  readonly headers: IncomingHttpHeaders;
  /** Parsed JSON, or what the application's own parser made. Otherwise it is `undefined`. */
  readonly body: unknown;
  /** The framework's own request and response. */
  readonly raw: { readonly request: unknown; readonly response: unknown };
  /** Node's response, whose `close` event tells that the client has left. */
  readonly nodeResponse: ServerResponse;
}

/** A whole response, which a stack sends as it is. */
export interface RouteResponse {
  /** The HTTP status code. */
  readonly status: number;
  /** By their names in lower case. */
  readonly headers: Readonly<OutgoingHttpHeaders>;
  /** A stream is destroyed if the client leaves. */
  readonly body?: string | Uint8Array | Readable;
  /** The error that this response reports, for observers such as metrics. */
  readonly error?: unknown;
}

/** Adds routes to whichever web stack runs. Declare a bean of this class. */
export abstract class RouteProvider {
  /** Is called once, before the port opens. */
  abstract routes(): readonly HttpRoute[] | Promise<readonly HttpRoute[]>;
}

/** Answers in place of the framework when no route matches, or when a request to an {@link HttpRoute} fails. */
export abstract class RouteErrorHandler {
  /** Without a `route`, the error's `statusCode` is 400, 404 or 405, and its `headers` hold `allow` for the last. */
  abstract handle(error: unknown, request: RouteRequest, route?: HttpRoute): RouteResponse | Promise<RouteResponse>;
}

/** A path with a slash in front and none at the end; the root is `''`. */
export function toPrefix(path: string): string {
  return `/${path}`.replace(/\/+/g, '/').replace(/\/$/, '');
}
