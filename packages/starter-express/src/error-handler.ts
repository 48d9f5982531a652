import type { Logger } from '@vernal/boot';
import type { ErrorRequestHandler } from 'express';

/** What `http-errors`, and so most middleware, puts on an error. */
interface HttpError {
  status?: unknown;
  statusCode?: unknown;
  expose?: unknown;
  message?: unknown;
  headers?: Record<string, string>;
}

/** Answers the errors that nothing else has. Express's own handler logs to the console, and shows clients the stack. */
export function lastErrorHandler(logger: Logger): ErrorRequestHandler {
  return (thrown: unknown, request, response, _next) => {
    const error = Object(thrown) as HttpError;
    const given = [error.status, error.statusCode].find(isErrorStatus);
    const statusCode = given ?? [response.statusCode].find(isErrorStatus) ?? 500;
    const message = typeof error.message === 'string' ? error.message : 'The request failed';
    const req = { method: request.method, url: request.originalUrl.split('?', 1)[0] };
    logger[statusCode >= 500 ? 'error' : 'debug'](message, { req, res: { statusCode }, err: thrown });

    // Only a broken connection tells the client that what it has had so far is not the whole.
    if (response.headersSent) return void (response.writableEnded || request.socket.destroy());
    const title = (require('node:http') as typeof import('node:http')).STATUS_CODES[statusCode];
    const isExposed = error.expose ?? (given !== undefined && given < 500);
    for (const name of response.getHeaderNames()) {
      if (/^(etag|content-(?!security))/.test(name)) response.removeHeader(name);
    }
    if (given && error.headers) response.set(error.headers);
    response.status(statusCode).json({ statusCode, error: title, message: isExposed ? message : title });
  };
}

function isErrorStatus(status: unknown): status is number {
  return Number.isInteger(status) && Number(status) >= 400 && Number(status) < 600;
}
