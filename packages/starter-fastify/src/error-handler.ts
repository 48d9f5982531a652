import { describeError } from '@vernal/autoconfigure/web';
import type { FastifyInstance, FastifyReply, FastifyRequest } from 'fastify';

const JSON_TYPE = 'application/json; charset=utf-8';

/** Answers an error in another way, or returns `undefined` to leave it to the default. */
export type ErrorDelegate = (error: unknown, request: FastifyRequest, reply: FastifyReply) => Promise<void> | undefined;

/** Sets the handler that comes after all of the application's own. Fastify's would send a 5xx error's message. */
export function setLastErrorHandler(app: FastifyInstance, delegate: ErrorDelegate): void {
  const isSet = Object.getOwnPropertySymbols(app).find((it) => it.description === 'fastify.errorHandlerAlreadySet');
  // An application's own instance may have a handler already, and no other can be put behind that.
  if (isSet && Reflect.get(app, isSet)) return;
  app.setErrorHandler((error, request, reply) => {
    const answer = (failure: unknown): void => answerError(failure, request, reply);
    const delegated = delegate(error, request, reply);
    if (delegated) delegated.catch(answer);
    else answer(error);
  });
  // Otherwise Fastify would warn, or throw, when the application sets a handler of its own.
  if (isSet) Reflect.set(app, isSet, false);
}

/** Makes a failure while this reply is being sent, as in an `onSend` hook, a bare 500. Fastify would send its message. */
export function hideFurtherErrors(reply: FastifyReply): FastifyReply['send'] {
  const send = reply.send.bind(reply);
  reply.send = (payload?: unknown) => {
    if (reply.sent || reply.raw.headersSent) return send(payload);
    reply.hijack().raw.writeHead(500, { 'content-type': JSON_TYPE }).end(toJson(500, 'Internal Server Error'));
    return reply;
  };
  return send;
}

function answerError(error: unknown, request: FastifyRequest, reply: FastifyReply): void {
  const { status, title, message, headers } = describeError(error, reply.statusCode);
  // Fastify's own handler comes next, and keeps the format and the `code` of client errors.
  if (status < 500) return void (error instanceof Error ? reply : reply.headers(headers)).code(status).send(error);

  reply.code(status).headers(headers).type(JSON_TYPE);
  const reason = (Object(error) as Partial<Error>).message ?? 'The request failed';
  reply.log.error({ req: request, res: reply, err: error }, reason);
  hideFurtherErrors(reply)(toJson(status, title, message));
}

function toJson(statusCode: number, error: string, message = error): string {
  return JSON.stringify({ statusCode, error, message });
}
