import type { IncomingMessage } from 'node:http';
import type { LogContext } from '@vernal/boot';
import type { HttpExchange, HttpRequestObserver, RequestContext } from './http-exchange.js';

const HEADER = 'x-request-id';
/** Covers UUIDs, base64 and the ids of common proxies, and nothing that could forge a log line. */
const WELL_FORMED = /^[\w.:@/+=-]{1,128}$/;

/** The id of a request. If its `x-request-id` is missing or not well-formed, that header gets a new one first. */
export function requestIdOf({ headers }: IncomingMessage): string {
  const given = headers[HEADER];
  if (typeof given === 'string' && WELL_FORMED.test(given)) return given;
  return (headers[HEADER] = crypto.randomUUID());
}

/** Answers each request's id, and adds it as `requestId` to the lines that are logged for that request. */
export class RequestIdObserver implements HttpRequestObserver {
  constructor(private readonly logContext: LogContext) {}

  observe({ request, response }: HttpExchange): RequestContext {
    const requestId = requestIdOf(request);
    if (!response.headersSent) response.setHeader(HEADER, requestId);
    return { run: (work) => this.#run(requestId, work) };
  }

  #run<T>(requestId: string, work: () => T): T {
    const current = this.logContext.fields;
    if (current?.requestId === requestId) return work();
    // Another request's callback may have resumed this one. Its fields, such as a user's id, must not carry over.
    const foreign = current?.requestId === undefined ? [] : Object.keys(current);
    return this.logContext.run({ ...Object.fromEntries(foreign.map((key) => [key, undefined])), requestId }, work);
  }
}
