import type { OutgoingHttpHeaders } from 'node:http';
import type { Readable } from 'node:stream';
import { types } from 'node:util';
import type { StandardSchemaV1 } from '@standard-schema/spec';
import type { RouteResponse } from '@vernal/autoconfigure/web';
import { UsageError } from '@vernal/boot';
import type { HttpError, HttpHeaders } from '../http/http-error.js';
import { HttpResponse } from '../http/http-response.js';
import { percentEncode, pointerTo } from '../schemas/schema.js';
import type { IncomingRequest } from './incoming-request.js';
import { andThen, type MaybePromise } from './maybe-promise.js';

const JSON_HEADERS = { 'content-type': 'application/json; charset=utf-8' };
const EVENT_HEADERS = { 'content-type': 'text/event-stream', 'cache-control': 'no-cache', 'x-accel-buffering': 'no' };

/** How one method's results become responses. */
export interface ResponseRules {
  /** The method, for messages. */
  readonly name: string;
  /** The status of a result that sets none. */
  readonly status?: number | undefined;
  /** Applies to the JSON of a successful response. */
  readonly schema?: StandardSchemaV1.Props | undefined;
  readonly streamEvents: (events: NonNullable<HttpResponse['events']>, request: IncomingRequest) => Readable;
}

/** Turns what a method has returned into a response. */
export function toResponse(
  result: unknown,
  request: IncomingRequest,
  rules: ResponseRules,
): MaybePromise<RouteResponse> {
  if (!(result instanceof HttpResponse)) return withBody(result, rules.status, undefined, request, rules);
  const { status = rules.status, body, events } = result as HttpResponse;
  const headers = encodeHeaders(result.headers);
  if (!events) return withBody(body, status, headers, request, rules);
  const stream = request.method === 'HEAD' ? undefined : rules.streamEvents(events, request);
  return { status: status ?? 200, headers: { ...EVENT_HEADERS, ...headers }, body: stream };
}

/** The RFC 9457 problem document of an error. An extension cannot replace a standard member. */
export function toProblem(error: HttpError, { path: instance }: IncomingRequest): RouteResponse {
  const { type, title, status, detail, extensions } = error;
  const standard = { type, title, status, detail, instance };
  const headers = { ...encodeHeaders(error.headers), 'content-type': 'application/problem+json; charset=utf-8' };
  return { status, headers, body: JSON.stringify({ ...standard, ...extensions, ...standard }) };
}

function withBody(
  body: unknown,
  givenStatus: number | undefined,
  headers: OutgoingHttpHeaders | undefined,
  request: IncomingRequest,
  { name, schema }: ResponseRules,
): MaybePromise<RouteResponse> {
  if (types.isAnyArrayBuffer(body)) body = new Uint8Array(body);
  if (isBlob(body)) [body, headers] = [body.stream(), { ...(body.type && { 'content-type': body.type }), ...headers }];
  const status = givenStatus ?? (body === undefined ? 204 : 200);
  const stream = toStream(body);
  if (body === undefined || status === 204 || status === 304 || (stream && request.method === 'HEAD')) {
    stream?.destroy();
    return { status, headers: headers ?? {} };
  }
  if (stream || ArrayBuffer.isView(body)) {
    return {
      status,
      headers: { 'content-type': 'application/octet-stream', ...headers },
      body: stream ?? (body as Uint8Array),
    };
  }
  if (typeof body === 'string' && headers?.['content-type']) return { status, headers, body };

  const allHeaders = headers ? { ...JSON_HEADERS, ...headers } : JSON_HEADERS;
  if (!schema || status >= 300) return { status, headers: allHeaders, body: toJson(body, name) };
  return andThen(schema.validate(body), (result) => {
    if (!result.issues) return { status, headers: allHeaders, body: toJson(result.value, name) };
    const issues = Array.from(result.issues, (issue) => `${pointerTo(issue)}: ${issue.message}`);
    throw new UsageError(`The result of ${name} does not fit its response schema. ${issues.join('; ')}`);
  });
}

/** The class of a built-in object such as a `Map`, a `Promise` or a `Response`. */
function tagOf(value: unknown): string | undefined {
  return (value as { [Symbol.toStringTag]?: string } | null | undefined)?.[Symbol.toStringTag];
}

function isBlob(value: unknown): value is Blob {
  return tagOf(value) === 'Blob' || tagOf(value) === 'File';
}

/** Refuses what `JSON.stringify` would write as `{}` or as nothing, though it has content. */
function toJson(body: unknown, name: string): string {
  const json = JSON.stringify(body) as string | undefined;
  if (json === undefined) throw new UsageError(`The result of ${name} is a ${typeof body}, which JSON cannot hold.`);
  if (!json.includes('{}')) return json;
  return JSON.stringify(body, (key, value: unknown) => {
    const tag = typeof value === 'object' ? tagOf(value) : undefined;
    if (tag === undefined || Object.keys(value as object).length > 0) return value;
    const advice = tag === 'Promise' ? 'Await it.' : 'Return plain data, bytes, a stream or an HttpResponse.';
    throw new UsageError(
      `The result of ${name} has a ${tag}${key && ` at "${key}"`}, which would be sent as {}. ${advice}`,
    );
  });
}

/** A Node stream for a stream of either kind, or for an async generator of text or bytes. */
function toStream(body: unknown): Readable | undefined {
  if (typeof body !== 'object' || body === null || !(Symbol.asyncIterator in body)) return undefined;
  if ('pipe' in body && !(body as Readable).readableObjectMode) return body as Readable;
  // Outside object mode, a chunk that cannot be sent is an error of the stream, not an uncaught one.
  const { Readable } = require('node:stream') as typeof import('node:stream');
  return Readable.from(body as AsyncIterable<unknown>, { objectMode: false });
}

/** Names in lower case, and values in which a line break or a character outside ASCII cannot do harm. */
function encodeHeaders(headers: HttpHeaders): OutgoingHttpHeaders {
  const { validateHeaderName } = require('node:http') as typeof import('node:http');
  const encode = (value: string | number): string => String(value).replace(/[^\t\x20-\x7e]+/g, percentEncode);
  const encoded: OutgoingHttpHeaders = {};
  for (const [name, value] of Object.entries(headers)) {
    if (value === undefined) continue;
    validateHeaderName(name);
    encoded[name.toLowerCase()] = typeof value === 'object' ? value.map(encode) : encode(value);
  }
  return encoded;
}
