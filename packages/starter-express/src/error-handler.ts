import { describeError } from '@vernal/autoconfigure/web';
import type { Logger } from '@vernal/boot';
import type { ErrorRequestHandler, Response } from 'express';

/** Answers the errors that nothing else has. Express's own handler logs to the console, and shows clients the stack. */
export function lastErrorHandler(logger: Logger): ErrorRequestHandler {
  return (error: unknown, request, response, _next) => {
    const { status: statusCode, title, message = title, headers } = describeError(error, response.statusCode);
    const reason = (Object(error) as { message?: unknown }).message;
    const req = { method: request.method, url: request.originalUrl.split('?', 1)[0] };
    const fields = { req, res: { statusCode }, err: error };
    logger[statusCode >= 500 ? 'error' : 'debug'](typeof reason === 'string' ? reason : 'The request failed', fields);

    // Only a broken connection tells the client that the response is incomplete.
    if (response.headersSent) return void (response.writableEnded || request.socket.destroy());
    removeContentHeaders(response);
    response.set(headers).status(statusCode).json({ statusCode, error: title, message });
  };
}

/** Removes the headers that describe the body which the failed handler meant to send. */
export function removeContentHeaders(response: Response): void {
  for (const name of response.getHeaderNames()) {
    if (/^(etag|content-(?!security))/.test(name)) response.removeHeader(name);
  }
}
