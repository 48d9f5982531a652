import { readFileSync } from 'node:fs';
import { type Converter, type Environment, integer, InvalidPropertyError, oneOf, Timeout } from '@vernal/boot';

/** Where and how spans are sent. */
export interface OtlpSettings {
  readonly url: URL;
  readonly isJson: boolean;
  readonly isCompressed: boolean;
  readonly headers: Readonly<Record<string, string>>;
  /** For one batch, its retries included. */
  readonly timeout: number;
  readonly tls: { readonly ca?: Buffer; readonly cert?: Buffer; readonly key?: Buffer };
}

/** What the standard `OTEL_*` variables say. */
export interface SdkSettings {
  readonly resource: Readonly<Record<string, string>>;
  readonly sampling: { readonly ratio: number; readonly followsParent: boolean };
  readonly propagators: readonly string[];
  /** Absent until an endpoint is set. */
  readonly otlp: OtlpSettings | undefined;
  readonly printsSpans: boolean;
  readonly batch: {
    readonly maxQueueSize: number;
    readonly maxExportBatchSize: number;
    readonly scheduledDelayMillis: number;
  };
}

const SAMPLERS = ['always_on', 'always_off', 'traceidratio'].flatMap((name) => [name, `parentbased_${name}`]);

const Ratio: Converter<number> = {
  name: 'ratio',
  expected: 'a number from 0 to 1',
  convert: (text) => (Number(text) >= 0 && Number(text) <= 1 ? Number(text) : undefined),
};

const HttpUrl: Converter<URL> = {
  name: 'URL',
  expected: 'an http:// or https:// URL, such as http://collector:4318',
  convert: (text) => (/^https?:\/\//i.test(text) && URL.canParse(text) ? new URL(text) : undefined),
};

const Protocol: Converter<string> = {
  name: 'protocol',
  expected: 'http/protobuf or http/json (a collector takes these on port 4318; gRPC needs an SDK of your own)',
  convert: (text) => ['http/protobuf', 'http/json'].find((name) => name === text.toLowerCase()),
};

const Pairs: Converter<Record<string, string>> = {
  name: 'pairs',
  expected: 'percent-encoded name=value pairs with commas between them',
  convert(text) {
    const pairs = itemsOf(text).map((pair) => /^([^=]+?)\s*=\s*(.*)$/s.exec(pair));
    if (!pairs.every((pair) => pair !== null)) return undefined;
    return Object.fromEntries(pairs.map(([, name, value]) => [decodeURIComponent(name!), decodeURIComponent(value!)]));
  },
};

const Headers: Converter<Record<string, string>> = {
  ...Pairs,
  convert(text) {
    const headers = Object.entries(Pairs.convert(text) ?? { '': '' });
    const isValid = headers.every(([name, value]) => /^[\w!#$%&'*+.^`|~-]+$/.test(name) && /^[\t -~]*$/.test(value));
    return isValid ? Object.fromEntries(headers) : undefined;
  },
};

const FileContent: Converter<Buffer> = {
  name: 'file',
  expected: 'the path of a readable file',
  convert: (path) => readFileSync(path),
};

/** Whether tracing is switched off, by OpenTelemetry's variable or by Spring Boot's key. */
export function isTracingDisabled(environment: Environment): boolean {
  const read = readerOf(environment);
  const Switch = oneOf('true', 'false');
  return read(Switch, 'otel.sdk.disabled') === 'true' || read(Switch, 'management.tracing.enabled') === 'false';
}

/** Reads the variables, or the same keys in any other source, such as `otel.service.name` in a file. */
export function readSdkSettings(environment: Environment): SdkSettings {
  const read = readerOf(environment);
  const Text: Converter<string> = { name: 'text', expected: 'text', convert: (text) => text };
  const exporters = read(namesOf('otlp', 'console', 'none'), 'otel.traces.exporter') ?? ['otlp'];
  const attributes = read(Pairs, 'otel.resource.attributes');
  const serviceName =
    read(Text, 'otel.service.name') ?? attributes?.['service.name'] ?? read(Text, 'vernal.application.name');
  const maxQueueSize = read(integer({ min: 1 }), 'otel.bsp.max-queue-size') ?? 2048;
  return {
    resource: { ...attributes, ...(serviceName !== undefined && { 'service.name': serviceName }) },
    sampling: samplingOf(read),
    propagators: read(namesOf('tracecontext', 'baggage', 'none'), 'otel.propagators') ?? ['tracecontext', 'baggage'],
    otlp: exporters.includes('otlp') ? otlpOf(read) : undefined,
    printsSpans: exporters.includes('console'),
    batch: {
      maxQueueSize,
      maxExportBatchSize: Math.min(read(integer({ min: 1 }), 'otel.bsp.max-export-batch-size') ?? 512, maxQueueSize),
      scheduledDelayMillis: read(Timeout, 'otel.bsp.schedule-delay') ?? 5000,
    },
  };
}

/** The value of the first key that is set. OpenTelemetry counts an empty one as not set. */
type Reader = <T>(type: Converter<T>, ...keys: string[]) => T | undefined;

function readerOf(environment: Environment): Reader {
  return (type, ...keys) => {
    const key = keys.find((each) => environment.getProperty(each)?.trim());
    if (key === undefined) return undefined;
    try {
      const value = type.convert(environment.getRequiredProperty(key).trim());
      if (value !== undefined) return value;
    } catch {
      // Reported below. The text is not quoted, since a header or a URL may hold a secret.
    }
    const spelling = environment.explain(key)[0]?.key ?? key;
    throw new InvalidPropertyError({
      key: spelling,
      origin: environment.getOrigin(key),
      reason: `must be ${type.expected}`,
    });
  };
}

function samplingOf(read: Reader): SdkSettings['sampling'] {
  const sampler = read(oneOf(SAMPLERS[0]!, ...SAMPLERS.slice(1)), 'otel.traces.sampler');
  if (!sampler) return { ratio: read(Ratio, 'management.tracing.sampling.probability') ?? 1, followsParent: true };
  const ratio = sampler.endsWith('ratio')
    ? (read(Ratio, 'otel.traces.sampler.arg') ?? 1)
    : Number(sampler.endsWith('on'));
  return { ratio, followsParent: sampler.startsWith('parentbased') };
}

function otlpOf(read: Reader): OtlpSettings | undefined {
  const keysOf = (name: string) => [`otel.exporter.otlp.traces.${name}`, `otel.exporter.otlp.${name}`];
  const url =
    read(HttpUrl, 'otel.exporter.otlp.traces.endpoint') ??
    tracesUrlOf(read(HttpUrl, 'otel.exporter.otlp.endpoint')) ??
    read(HttpUrl, 'management.opentelemetry.tracing.export.otlp.endpoint', 'management.otlp.tracing.endpoint');
  if (!url) return undefined;
  return {
    url,
    isJson: read(Protocol, ...keysOf('protocol')) === 'http/json',
    isCompressed: read(oneOf('gzip', 'none'), ...keysOf('compression')) === 'gzip',
    headers: { ...read(Headers, 'otel.exporter.otlp.headers'), ...read(Headers, 'otel.exporter.otlp.traces.headers') },
    // 0 would be no limit, and one hung request would end all export.
    timeout: read(Timeout, ...keysOf('timeout')) || 10_000,
    tls: {
      ca: read(FileContent, ...keysOf('certificate')),
      cert: read(FileContent, ...keysOf('client-certificate')),
      key: read(FileContent, ...keysOf('client-key')),
    },
  };
}

function tracesUrlOf(base: URL | undefined): URL | undefined {
  if (base) base.pathname = base.pathname.replace(/\/?$/, '/v1/traces');
  return base;
}

function namesOf(...allowed: string[]): Converter<string[]> {
  return {
    name: 'list',
    expected: `one or more of ${allowed.join(', ')} (others need an SDK of your own)`,
    convert(text) {
      const names = [...new Set(itemsOf(text.toLowerCase()))];
      return names.every((name) => allowed.includes(name)) ? names : undefined;
    },
  };
}

function itemsOf(text: string): string[] {
  return text.split(',').flatMap((item) => item.trim() || []);
}
