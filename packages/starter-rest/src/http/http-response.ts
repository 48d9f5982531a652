import { UsageError } from '@vernal/boot';
import { type HttpHeaders, isStatus } from './http-error.js';

/** One server-sent event. */
export interface ServerSentEvent {
  /** Text is sent as it is, and anything else as JSON. */
  readonly data: unknown;
  /** The event's type. A browser calls one without it `message`. */
  readonly event?: string;
  /** What a client that reconnects sends back as `last-event-id`. */
  readonly id?: string | number;
  /** How many milliseconds a client waits before it reconnects. */
  readonly retry?: number;
}

/** What an {@link HttpResponse} is made from. */
export interface HttpResponseInit<Body = unknown> {
  /** The default is the route's `status`, else 200, or 204 where there is no body. */
  readonly status?: number;
  /** A character that a header cannot hold, such as a line break, is percent-encoded. */
  readonly headers?: HttpHeaders;
  /** Sent as JSON. Bytes and streams are sent as they are, and so is text if `content-type` is set. */
  readonly body?: Body;
  /** Server-sent events, in place of a body. */
  readonly events?: AsyncIterable<ServerSentEvent> | Iterable<ServerSentEvent>;
}

/** A result that also sets the status or headers, or that carries a stream. */
export class HttpResponse<Body = unknown> {
  /** The status, if one was given. */
  readonly status: number | undefined;
  /** The headers that were given. */
  readonly headers: HttpHeaders;
  /** The body, if one was given. */
  readonly body: Body | undefined;
  /** The events, if it is an event stream. */
  readonly events: HttpResponseInit['events'];

  constructor({ status, headers = {}, body, events }: HttpResponseInit<Body> = {}) {
    if (status !== undefined && !isStatus(status)) {
      throw new UsageError(`An HttpResponse needs a status from 200 to 599, not ${String(status)}.`);
    }
    if (events && body !== undefined) throw new UsageError('An HttpResponse has a body or events, not both.');
    this.status = status;
    this.headers = headers;
    this.body = body;
    this.events = events;
  }
}
