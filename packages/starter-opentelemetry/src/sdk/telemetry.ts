import {
  type Context,
  context,
  createContextKey,
  propagation,
  type ProxyTracerProvider,
  ROOT_CONTEXT,
  type TextMapPropagator,
  defaultTextMapGetter,
  defaultTextMapSetter,
  trace,
  type Tracer,
  type TracerProvider,
} from '@opentelemetry/api';
import type { SpanProcessor } from '@opentelemetry/sdk-trace-base';
import { type Environment, type Logger, UsageError } from '@vernal/boot';
import { readSdkSettings } from './settings.js';
import { createPropagator, createSdk, type StarterSdk } from './starter-sdk.js';

const SCOPE = '@vernal/starter-opentelemetry';

/** What a context has registered with the API. A second context in the process keeps its SDK to itself. */
let registration: { readonly sdk: StarterSdk; readonly hasPropagator: boolean } | undefined;

/** The provider that the application has registered with the API, if it has. */
export function registeredProvider(): TracerProvider | undefined {
  const provider = trace.getTracerProvider() as TracerProvider & Partial<ProxyTracerProvider>;
  if (registration || (provider.getDelegateTracer && !provider.getDelegateTracer(SCOPE))) return undefined;
  return provider.getDelegate?.() ?? provider;
}

/** One context's tracer and propagator: the application's own where it has them, and else the starter's. */
export class Telemetry {
  readonly #sdk: StarterSdk | undefined;
  readonly #ownProvider: TracerProvider | undefined;
  readonly #propagator: TextMapPropagator;

  constructor(
    environment: Environment,
    ownProvider: TracerProvider | undefined,
    processors: readonly SpanProcessor[],
    private readonly flushTimeout: number,
    private readonly logger: Logger,
  ) {
    this.#ownProvider = ownProvider ?? registeredProvider();
    if (this.#ownProvider && processors.length > 0) {
      throw new UsageError("A SpanProcessor bean has no effect on the application's own SDK. Give it to that SDK.");
    }
    const settings = this.#ownProvider ? undefined : readSdkSettings(environment);
    this.#propagator = createPropagator(settings?.propagators ?? ['tracecontext', 'baggage']);
    this.#sdk = settings && createSdk(settings, processors, logger);
    ensureContextManager();
    // With nowhere to send spans, the place stays free for an SDK that the application registers later.
    if (this.#sdk?.hasProcessors && !registration && trace.setGlobalTracerProvider(this.#sdk.provider)) {
      const hasPropagator = propagation.fields().length === 0 && propagation.setGlobalPropagator(this.#propagator);
      registration = { sdk: this.#sdk, hasPropagator };
    }
  }

  get tracer(): Tracer {
    return this.#provider.getTracer(SCOPE);
  }

  /** The trace and baggage that the headers of an incoming request continue. */
  extract(headers: object): Context {
    if (this.#usesOwnPropagator) return propagation.extract(ROOT_CONTEXT, headers);
    return this.#propagator.extract(ROOT_CONTEXT, headers, defaultTextMapGetter);
  }

  /** The headers that carry a trace and its baggage to another service. */
  headersOf(current: Context): Record<string, string> {
    const headers = {};
    if (this.#usesOwnPropagator) propagation.inject(current, headers);
    else this.#propagator.inject(current, headers, defaultTextMapSetter);
    return headers;
  }

  /** Exports the last spans, for a limited time. The application's own SDK is flushed, and left running. */
  async close(): Promise<void> {
    const provider = this.#provider as { forceFlush?(): Promise<void> };
    const flushed = (async () => (provider === this.#sdk?.provider ? this.#sdk.shutdown() : provider.forceFlush?.()))();
    let timer: NodeJS.Timeout | undefined;
    const timeUp = new Promise<never>((_, reject) => {
      timer = setTimeout(
        () => reject(new Error(`vernal.tracing.flush-timeout (${this.flushTimeout} ms) has passed`)),
        this.flushTimeout,
      );
    });
    try {
      await Promise.race([flushed, timeUp]);
    } catch (error) {
      this.logger.warn(`The last spans may be lost: ${error instanceof Error ? error.message : String(error)}.`);
    } finally {
      clearTimeout(timer);
      this.#sdk?.abort();
      this.#unregister();
    }
  }

  get #provider(): TracerProvider {
    if (this.#sdk?.hasProcessors) return this.#sdk.provider;
    return this.#ownProvider ?? registeredProvider() ?? this.#sdk!.provider;
  }

  get #usesOwnPropagator(): boolean {
    return !registration?.hasPropagator && propagation.fields().length > 0;
  }

  #unregister(): void {
    if (!registration || registration.sdk !== this.#sdk) return;
    trace.disable();
    if (registration.hasPropagator) propagation.disable();
    registration = undefined;
  }
}

/** Without one, no span is ever active. It stays registered, since another context or SDK may come to rely on it. */
function ensureContextManager(): void {
  const probe = ROOT_CONTEXT.setValue(createContextKey('probe'), true);
  if (context.with(probe, () => context.active() === probe)) return;
  const hooks = require('@opentelemetry/context-async-hooks') as typeof import('@opentelemetry/context-async-hooks');
  context.setGlobalContextManager(new hooks.AsyncLocalStorageContextManager().enable());
}
