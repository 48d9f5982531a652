import type * as api from '@opentelemetry/api';
import type * as sdk from '@opentelemetry/sdk-trace-base';
import { token } from '@vernal/boot';

/** OpenTelemetry's tracer, for spans of the application's own. */
export type Tracer = api.Tracer;
/** Injects the tracer that makes Vernal's spans. */
export const Tracer = token<Tracer>('Tracer');

/** OpenTelemetry's source of tracers. */
export type TracerProvider = api.TracerProvider;
/** A bean of this token replaces the starter's SDK. */
export const TracerProvider = token<TracerProvider>('TracerProvider');

/** OpenTelemetry's receiver of spans as they start and end. */
export type SpanProcessor = sdk.SpanProcessor;
/** Each bean of this token is added to the starter's SDK, before its exporter. */
export const SpanProcessor = token<SpanProcessor>('SpanProcessor');
