import { UsageError } from '@vernal/boot';

/** Header values by name. A list repeats the header, and `undefined` leaves it out. */
export type HttpHeaders = Readonly<Record<string, string | number | readonly string[] | undefined>>;

/** What an {@link HttpError} may hold besides its status and detail. */
export interface HttpErrorOptions extends ErrorOptions {
  /** A URI that identifies the kind of problem. The default is `about:blank`. */
  readonly type?: string;
  /** Names the kind of problem. The default is the status's standard text. */
  readonly title?: string;
  /** Further members of the problem document. */
  readonly extensions?: Readonly<Record<string, unknown>>;
  /** Headers of the response, such as `www-authenticate`. */
  readonly headers?: HttpHeaders;
}

/** An error that is meant for the client. It is sent as an RFC 9457 problem document; its `cause` never is. */
export class HttpError extends Error {
  override readonly name: string = 'HttpError';
  /** A URI that identifies the kind of problem. */
  readonly type: string;
  /** Names the kind of problem. */
  readonly title: string;
  /** Further members of the problem document. */
  readonly extensions: Readonly<Record<string, unknown>>;
  /** Headers of the response. */
  readonly headers: HttpHeaders;

  constructor(
    /** From 400 to 599. */
    readonly status: number,
    /** Explains this occurrence to the client. */
    readonly detail?: string,
    options: HttpErrorOptions = {},
  ) {
    const title = options.title ?? statusText(status);
    super(detail ?? title, options);
    if (!isStatus(status, 400))
      throw new UsageError(`An HttpError needs a status from 400 to 599, not ${String(status)}.`);
    this.type = options.type ?? 'about:blank';
    this.title = title;
    this.extensions = options.extensions ?? {};
    this.headers = options.headers ?? {};
  }
}

/** The parts of a request that a route can validate. */
export type RequestPart = 'params' | 'query' | 'headers' | 'body';

/** One wrong field of a request. */
export interface FieldError {
  /** The part of the request that holds the field. */
  readonly in: RequestPart;
  /** A JSON Pointer into that part, as a URI fragment: `#/tags/0`. */
  readonly pointer: string;
  /** The schema's message. */
  readonly detail: string;
}

/** A request does not fit its route's schemas. An `@ExceptionHandler` for it can answer in another format. */
export class RequestValidationError extends HttpError {
  override readonly name = 'RequestValidationError';

  constructor(
    /** Every wrong field. */
    readonly errors: readonly FieldError[],
  ) {
    super(400, 'The request is not valid.', { extensions: { errors } });
  }
}

/** The standard text of a status, such as `Not Found`. */
export function statusText(status: number): string {
  return (require('node:http') as typeof import('node:http')).STATUS_CODES[status] ?? `Status ${status}`;
}

/** Whether a value is a status code of at least `lowest`. */
export function isStatus(status: unknown, lowest = 200): status is number {
  return Number.isInteger(status) && Number(status) >= lowest && Number(status) <= 599;
}
