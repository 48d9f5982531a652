import type { IncomingMessage } from 'node:http';
import { setTimeout as delay } from 'node:timers/promises';
import { promisify } from 'node:util';
import type { ReadableSpan } from '@opentelemetry/sdk-trace-base';
import type { OtlpSettings } from './settings.js';

/** The statuses after which OTLP allows another attempt. */
const RETRYABLE = new Set([429, 502, 503, 504]);
const FIRST_BACKOFF = 500;
const MAX_RESPONSE_BYTES = 64 * 1024;

interface Response {
  readonly status: number;
  readonly retryAfter: number;
  readonly body: Buffer;
}

/**
 * Sends spans over OTLP/HTTP. OpenTelemetry's own exporter cannot be cancelled, so its requests and retries would keep
 * a stopping process alive.
 */
export class OtlpClient {
  readonly #aborts = new Set<AbortController>();
  #isAborted = false;
  #isClosing = false;

  constructor(private readonly settings: OtlpSettings) {}

  /** The endpoint without its credentials and query, for messages. */
  get address(): string {
    return this.settings.url.origin + this.settings.url.pathname;
  }

  /** Sends one batch, with retries until its time is up. It rejects if the collector did not take every span. */
  async send(spans: ReadableSpan[]): Promise<void> {
    if (this.#isAborted) throw new Error('the application is stopping');
    const { timeout, isJson, isCompressed } = this.settings;
    const abort = new AbortController();
    const timer = setTimeout(() => abort.abort(new Error(`no answer within ${timeout} ms`)), timeout).unref();
    this.#aborts.add(abort);
    try {
      const transformer =
        require('@opentelemetry/otlp-transformer') as typeof import('@opentelemetry/otlp-transformer');
      const serializer = isJson ? transformer.JsonTraceSerializer : transformer.ProtobufTraceSerializer;
      const encoded = serializer.serializeRequest(spans)!;
      const body = isCompressed
        ? await promisify((require('node:zlib') as typeof import('node:zlib')).gzip)(encoded)
        : encoded;
      const response = await this.#postWithRetries(body, abort.signal);
      const rejected = rejectedCountOf(() => serializer.deserializeResponse(response.body));
      if (rejected > 0) throw new Error(`it rejected ${rejected} of ${spans.length} spans`);
    } finally {
      clearTimeout(timer);
      this.#aborts.delete(abort);
    }
  }

  /** From now on, a batch that fails is not sent again. */
  stopRetrying(): void {
    this.#isClosing = true;
  }

  /** Gives up every batch, now and later. */
  abort(): void {
    this.#isAborted = true;
    for (const abort of this.#aborts) abort.abort(new Error('no answer before the application stopped'));
  }

  async #postWithRetries(body: Uint8Array, signal: AbortSignal): Promise<Response> {
    for (let backoff = FIRST_BACKOFF; ; backoff *= 2) {
      const result = await this.#post(body, signal).catch((error: Error) => ({ error }));
      if ('status' in result && result.status < 300) return result;
      signal.throwIfAborted();
      const error = 'error' in result ? result.error : new Error(`it answered ${result.status}`);
      if (this.#isClosing || ('status' in result && !RETRYABLE.has(result.status))) throw error;
      const wait = Math.max('status' in result ? result.retryAfter : 0, backoff * (0.8 + 0.4 * Math.random()));
      await delay(Math.min(wait, this.settings.timeout), undefined, { signal, ref: false }).catch(() =>
        Promise.reject(error),
      );
    }
  }

  async #post(body: Uint8Array, signal: AbortSignal): Promise<Response> {
    const { url, isJson, isCompressed, tls } = this.settings;
    const { request } = (
      url.protocol === 'https:' ? require('node:https') : require('node:http')
    ) as typeof import('node:https');
    const headers = {
      ...this.settings.headers,
      'content-type': isJson ? 'application/json' : 'application/x-protobuf',
      'content-length': body.length,
      ...(isCompressed && { 'content-encoding': 'gzip' }),
    };
    const response = await new Promise<IncomingMessage>((resolve, reject) => {
      request(url, { method: 'POST', headers, signal, ...tls }, resolve)
        .on('error', reject)
        .end(body);
    });
    let text = Buffer.alloc(0);
    for await (const chunk of response as AsyncIterable<Buffer>) {
      text = Buffer.concat([text, chunk]);
      if (text.length > MAX_RESPONSE_BYTES) break;
    }
    const header = response.headers['retry-after'] ?? '0';
    const retryAfter = /^\d+$/.test(header) ? 1000 * Number(header) : Date.parse(header) - Date.now() || 0;
    return { status: response.statusCode!, retryAfter, body: text };
  }
}

/** An answer that cannot be read still has the status of a success. */
function rejectedCountOf(read: () => { partialSuccess?: { rejectedSpans?: number } }): number {
  try {
    return Number(read().partialSuccess?.rejectedSpans ?? 0);
  } catch {
    return 0;
  }
}
