import type { IncomingHttpHeaders } from 'node:http';

/** A query that has not been validated. A repeated key gives a list. */
export type RawQuery = Record<string, string | string[] | undefined>;

/** The types of a request's parts. One that is left out has its type from before validation. */
export interface RequestTypes {
  params?: unknown;
  query?: unknown;
  headers?: unknown;
  body?: unknown;
  principal?: unknown;
}

type PartOf<T, Name extends keyof RequestTypes, Default> = Name extends keyof T ? T[Name] : Default;

/** What a controller's method receives, with its parts validated. A guard receives the same object before that. */
export interface HttpRequest<T extends RequestTypes = RawTypes> {
  /** In upper case. */
  readonly method: string;
  /** The path as the client sent it, without the query. */
  readonly path: string;
  /** The path's parameters. */
  readonly params: PartOf<T, 'params', Record<string, string>>;
  /** The query's parameters. */
  readonly query: PartOf<T, 'query', RawQuery>;
  /** The headers, by their names in lower case. */
  readonly headers: PartOf<T, 'headers', IncomingHttpHeaders>;
  /** The parsed body, or `undefined` if there is none. */
  readonly body: PartOf<T, 'body', unknown>;
  /** Who is calling, as a guard has set it. */
  principal: PartOf<T, 'principal', unknown>;
  /** Aborts when the client leaves before the response is complete, and when an event stream ends. */
  readonly signal: AbortSignal;
  /** The framework's own objects: Fastify's request and reply, or Express's request and response. */
  readonly raw: { readonly request: unknown; readonly response: unknown };
}

interface RawTypes {
  params: Record<string, string>;
  query: RawQuery;
  headers: IncomingHttpHeaders;
  body: unknown;
  principal: unknown;
}
