import { PassThrough, type Readable } from 'node:stream';
import { once } from 'node:events';
import type { HttpResponse, ServerSentEvent } from '../http/http-response.js';
import { IncomingRequest } from './incoming-request.js';

type Events = NonNullable<HttpResponse['events']>;

/** Proxies close a connection that is silent for long, often after a minute. */
const HEARTBEAT_INTERVAL = 15_000;
const COMMENT = ':\n\n';

/** Sends server-sent events. A stream ends when the context closes, so that the drain does not wait for it. */
export class EventStreams {
  readonly #open = new Set<() => void>();

  constructor(private readonly closingSignal: AbortSignal) {
    closingSignal.addEventListener('abort', () => this.#open.forEach((end) => end()));
  }

  /** The text of the events. An event is taken from the source only when the client has read the earlier ones. */
  stream(events: Events, request: IncomingRequest): Readable {
    const stream = new PassThrough();
    const heartbeat = setInterval(() => stream.writableNeedDrain || stream.write(COMMENT), HEARTBEAT_INTERVAL).unref();
    const end = (): void => {
      if (!this.#open.delete(end)) return;
      clearInterval(heartbeat);
      IncomingRequest.abort(request);
      stream.end();
    };
    this.#open.add(end);
    stream.once('close', end);

    // The first bytes make the framework send the headers, which tell the client that the stream is open.
    stream.write(COMMENT);
    const { signal } = request;
    copy(events, stream, signal).then(end, (error: Error) => (signal.aborted ? end() : stream.destroy(error)));
    if (this.closingSignal.aborted) end();
    return stream;
  }
}

async function copy(events: Events, stream: PassThrough, signal: AbortSignal): Promise<void> {
  for await (const event of events) {
    if (signal.aborted) return;
    if (!stream.write(format(event))) await once(stream, 'drain', { signal });
  }
}

/** A line break in a field would start another field, so `data` is split at them and the other fields lose them. */
function format({ data, event, id, retry }: ServerSentEvent): string {
  const fields = Object.entries({ event, id, retry }).filter(([, value]) => value !== undefined);
  const text = typeof data === 'string' ? data : (JSON.stringify(data) ?? '');
  const lines = [
    ...fields.map(([name, value]) => `${name}: ${String(value).replace(/[\r\n\0]+/g, ' ')}`),
    ...text.split(/\r\n|[\r\n]/).map((line) => `data: ${line}`),
  ];
  return `${lines.join('\n')}\n\n`;
}
