export { OpenTelemetryAutoConfiguration } from './open-telemetry-auto-configuration.js';
export { SpanProcessor, Tracer, TracerProvider } from './tokens.js';
export { TracingProperties } from './tracing-properties.js';
