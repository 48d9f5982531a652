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
export type HttpRequest<T extends RequestTypes = object> = T extends unknown
  ? RequestOf<
      PartOf<T, 'params', Record<string, string>>,
      PartOf<T, 'query', RawQuery>,
      PartOf<T, 'headers', IncomingHttpHeaders>,
      PartOf<T, 'body', unknown>,
      PartOf<T, 'principal', unknown>
    >
  : never;

/** With a type parameter for each part, the compiler compares two requests part by part. */
interface RequestOf<Params, Query, Headers, Body, Principal> {
  /** In upper case. */
  readonly method: string;
  /** The path as the client sent it, without the query. */
  readonly path: string;
  /** The path's parameters. */
  readonly params: Params;
  /** The query's parameters. */
  readonly query: Query;
  /** The headers, by their names in lower case. */
  readonly headers: Headers;
  /** The parsed body, or `undefined` if there is none. */
  readonly body: Body;
  /** Who is calling, as a guard has set it. */
  principal: Principal;
  /** Aborts when the client leaves before the response is complete, and when an event stream ends. */
  readonly signal: AbortSignal;
  /** The framework's own objects: Fastify's request and reply, or Express's request and response. */
  readonly raw: { readonly request: unknown; readonly response: unknown };
}
