import { type Span, SpanStatusCode } from '@opentelemetry/api';
import { maskText } from '@vernal/boot';

/** Marks a span as failed. `type` is its `error.type`, and `error` is what was thrown, if anything was. */
export function recordFailure(span: Span, type: string, error?: unknown): void {
  const thrown = (typeof error === 'string' ? { message: error } : Object(error)) as {
    message?: unknown;
    stack?: unknown;
  };
  const masked = (text: unknown) => (typeof text === 'string' ? maskText(text) : undefined);
  const message = masked(thrown.message);
  span.setAttribute('error.type', type).setStatus({ code: SpanStatusCode.ERROR, message });
  if (error === undefined) return;
  span.addEvent('exception', {
    'exception.type': (Object(error) as object).constructor?.name ?? type,
    ...(message !== undefined && { 'exception.message': message }),
    ...(typeof thrown.stack === 'string' && { 'exception.stacktrace': masked(thrown.stack) }),
  });
}
