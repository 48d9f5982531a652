import type { OutgoingHttpHeaders } from 'node:http';

/** What a client may be told of an error that the application did not handle. */
export interface ErrorDescription {
  /** From 400 to 599. */
  readonly status: number;
  /** The standard text of the status, such as `Not Found`. */
  readonly title: string;
  /** The error's message, or `undefined` if it has to stay private. */
  readonly message: string | undefined;
  /** The headers that the error asks for. */
  readonly headers: OutgoingHttpHeaders;
}

/** What `http-errors`, and so most plugins and middleware, put on an error. */
interface ErrorFields {
  status?: unknown;
  statusCode?: unknown;
  expose?: unknown;
  message?: unknown;
  headers?: OutgoingHttpHeaders;
}

/** Reads the status of an error. Its message is shown only if it has a status below 500, or if `expose` is true. */
export function describeError(thrown: unknown, responseStatus?: number): ErrorDescription {
  const error = Object(thrown) as ErrorFields;
  const ownStatus = [error.status, error.statusCode].find(isErrorStatus);
  const status = ownStatus ?? [responseStatus].find(isErrorStatus) ?? 500;
  const isExposed = error.expose ?? (ownStatus !== undefined && ownStatus < 500);
  const { STATUS_CODES } = require('node:http') as typeof import('node:http');
  return {
    status,
    title: STATUS_CODES[status] ?? 'Error',
    message: isExposed && typeof error.message === 'string' ? error.message : undefined,
    headers: (ownStatus && error.headers) || {},
  };
}

/** An error in a request, whose message the client may see. */
export function clientError(statusCode: number, message: string, headers?: OutgoingHttpHeaders): Error {
  return Object.assign(new Error(message), { statusCode, headers });
}

function isErrorStatus(status: unknown): status is number {
  return Number.isInteger(status) && Number(status) >= 400 && Number(status) < 600;
}
