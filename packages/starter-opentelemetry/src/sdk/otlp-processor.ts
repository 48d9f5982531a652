import { AsyncResource } from 'node:async_hooks';
import type { ReadableSpan, SpanExporter, SpanProcessor } from '@opentelemetry/sdk-trace-base';
import type { Logger } from '@vernal/boot';
import type { OtlpClient } from './otlp-client.js';
import type { SdkSettings } from './settings.js';

/** The client ends each batch itself, so the SDK's own limit must never come first. */
const LONGEST_TIMER = 2 ** 31 - 1;
const SAMPLED = 1;

/** Exports spans in batches from a bounded queue, and says when some are lost, which the SDK would not. */
export class OtlpProcessor implements SpanProcessor {
  readonly #batches: SpanProcessor;
  readonly #exports = new Set<Promise<void>>();
  #queued = 0;
  #lost = 0;

  constructor(
    private readonly client: OtlpClient,
    private readonly settings: SdkSettings['batch'],
    private readonly logger: Logger,
  ) {
    const { BatchSpanProcessor } =
      require('@opentelemetry/sdk-trace-base') as typeof import('@opentelemetry/sdk-trace-base');
    // Bound, so that an export does not belong to the request whose span happened to fill the batch.
    const exportSpans: SpanExporter['export'] = AsyncResource.bind((spans, done) => {
      this.#queued -= spans.length;
      // The SDK is told of success either way. After a failure it would start a second export beside the next.
      const sent = this.#send(spans).then(() => {
        this.#exports.delete(sent);
        done({ code: 0 });
      });
      this.#exports.add(sent);
    });
    const exporter = { export: exportSpans, shutdown: () => Promise.resolve() };
    this.#batches = new BatchSpanProcessor(exporter, { ...settings, exportTimeoutMillis: LONGEST_TIMER });
  }

  onStart(): void {}

  onEnd(span: ReadableSpan): void {
    if (!(span.spanContext().traceFlags & SAMPLED)) return;
    if (this.#queued >= this.settings.maxQueueSize) return this.#lose(1, 'the queue is full');
    this.#queued++;
    this.#batches.onEnd(span);
  }

  /** The SDK's flush does not wait for a batch that is already on its way. */
  async forceFlush(): Promise<void> {
    await this.#batches.forceFlush();
    await Promise.all(this.#exports);
  }

  async shutdown(): Promise<void> {
    this.client.stopRetrying();
    await this.#batches.shutdown();
    await Promise.all(this.#exports);
  }

  async #send(spans: ReadableSpan[]): Promise<void> {
    try {
      await this.client.send(spans);
    } catch (error) {
      const { message, code } = error as NodeJS.ErrnoException;
      return this.#lose(spans.length, message || String(code));
    }
    if (this.#lost === 0 || this.#queued >= this.settings.maxExportBatchSize) return;
    this.logger.info(`Spans reach ${this.client.address} again. Up to ${this.#lost} were lost.`);
    this.#lost = 0;
  }

  #lose(count: number, reason: string): void {
    const isFirst = this.#lost === 0;
    this.#lost += count;
    if (isFirst) this.logger.warn(`Spans for ${this.client.address} are being lost: ${reason}.`);
  }
}
