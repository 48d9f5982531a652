import { subscribe, unsubscribe } from 'node:diagnostics_channel';
import { type Attributes, context, createContextKey, type Span, SpanKind, trace } from '@opentelemetry/api';
import type { Telemetry } from '../sdk/telemetry.js';
import { recordFailure } from './failure.js';

/** Holds the {@link Telemetry} that made the active span, for a process with several contexts. */
export const OWNER = createContextKey('vernal.telemetry');

/** What undici, the client behind `fetch`, publishes about a request. */
interface Message {
  readonly request: {
    readonly origin: string | URL;
    readonly path: string;
    readonly method: string;
    readonly upgrade?: string | null;
    /** Names and values in turn. Before undici 6 it is text. */
    readonly headers: string | readonly unknown[];
    addHeader(name: string, value: string): unknown;
  };
  readonly response: { readonly statusCode: number };
  readonly error: unknown;
}

const METHODS = new Set(['GET', 'HEAD', 'POST', 'PUT', 'PATCH', 'DELETE', 'OPTIONS', 'TRACE', 'QUERY']);

/** Those that are open, oldest first. The oldest takes the requests that are made outside any span. */
const open: Telemetry[] = [];

/** Makes a span of each outgoing `fetch`, and sends its `traceparent`. Returns the function that stops this. */
export function traceFetch(telemetry: Telemetry, onError: (error: unknown) => void): () => void {
  const spans = new WeakMap<object, Span>();

  function start({ request }: Message): void {
    const parent = context.active();
    if ((parent.getValue(OWNER) ?? open[0]) !== telemetry || request.upgrade || request.method === 'CONNECT') return;
    const name = METHODS.has(request.method) ? request.method : 'HTTP';
    const span = telemetry.tracer.startSpan(name, { kind: SpanKind.CLIENT, attributes: attributesOf(request) }, parent);
    spans.set(request, span);
    const present = headerNamesOf(request);
    // Two values would make both invalid, so the caller's own is left as it is.
    if (present.includes('traceparent')) return;
    for (const [header, value] of Object.entries(telemetry.headersOf(trace.setSpan(parent, span)))) {
      if (!present.includes(header)) request.addHeader(header, value);
    }
  }

  /** A span ends with the headers, since a body that nobody reads may never end. */
  function answer({ request, response: { statusCode } }: Message): void {
    const span = spans.get(request);
    if (!span || statusCode < 200) return;
    spans.delete(request);
    span.setAttribute('http.response.status_code', statusCode);
    if (statusCode >= 400) recordFailure(span, String(statusCode));
    span.end();
  }

  function fail({ request, error }: Message): void {
    const span = spans.get(request);
    if (!span) return;
    spans.delete(request);
    const { code, name } = Object(error) as { code?: unknown; name?: string };
    recordFailure(span, typeof code === 'string' ? code : (name ?? '_OTHER'), error);
    span.end();
  }

  const listeners = Object.entries({ create: start, headers: answer, error: fail }).map(([event, handle]) => {
    // The error of a subscriber would be an uncaught exception.
    const listener = (message: unknown): void => {
      try {
        handle(message as Message);
      } catch (error) {
        onError(error);
      }
    };
    return [`undici:request:${event}`, listener] as const;
  });
  open.push(telemetry);
  for (const [channel, listener] of listeners) subscribe(channel, listener);
  return () => {
    open.splice(open.indexOf(telemetry), 1);
    for (const [channel, listener] of listeners) unsubscribe(channel, listener);
  };
}

/** The query string is left out, since it may carry secrets. */
function attributesOf({ origin, path, method }: Message['request']): Attributes {
  const url = new URL(origin);
  return {
    'http.request.method': METHODS.has(method) ? method : '_OTHER',
    ...(!METHODS.has(method) && { 'http.request.method_original': method }),
    'url.full': (path.startsWith('/') ? url.origin : '') + path.split('?', 1)[0],
    'server.address': url.hostname.replace(/^\[|\]$/g, ''),
    'server.port': Number(url.port || (url.protocol === 'https:' ? 443 : 80)),
  };
}

function headerNamesOf({ headers }: Message['request']): string[] {
  const names =
    typeof headers === 'string' ? (headers.match(/^[^:\r\n]+/gm) ?? []) : headers.filter((_, index) => index % 2 === 0);
  return names.map((name) => String(name).toLowerCase());
}
