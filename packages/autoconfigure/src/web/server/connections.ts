import type { Server, ServerResponse } from 'node:http';
import type { Http2Session } from 'node:http2';
import type { Socket } from 'node:net';

/** Node stores the current response on its socket. Reading it there avoids tracking each request. */
export type HttpSocket = Socket & { _httpMessage?: ServerResponse | null };

const SWEEP_INTERVAL = 25;
/** How long a connection that has sent nothing yet is given, since its first request may be on the wire. */
const FIRST_REQUEST_TIMEOUT = 1000;

/** A server's open connections, and the two ways to end them. */
export class Connections {
  readonly #sockets = new Set<HttpSocket>();
  readonly #sessions = new Set<Http2Session>();
  #sweeper: NodeJS.Timeout | undefined;

  constructor(private readonly server: Server) {
    // Under TLS a connection is two sockets, and only the second carries responses.
    for (const event of ['connection', 'secureConnection']) {
      server.on(event, (socket: Socket) => keepWhileOpen(socket, this.#sockets));
    }
    server.on('session', (session: Http2Session) => keepWhileOpen(session, this.#sessions));
    server.once('close', () => clearInterval(this.#sweeper));
  }

  get isEmpty(): boolean {
    return [...this.#sockets].every((socket) => socket.destroyed);
  }

  /** From now on, closes each connection as soon as it has nothing under way. */
  drain(): void {
    const { server } = this;
    server.prependListener('request', (request, response) => request.httpVersionMajor < 2 && announceClose(response));
    for (const { _httpMessage: response } of this.#sockets) if (response) announceClose(response);

    // Node treats a response that has ended as one that has been sent, and would interrupt a slow client's download.
    // The method itself is replaced because `server.close()` calls it.
    const closeIdle = (server as Partial<Server>).closeIdleConnections?.bind(server);
    server.closeIdleConnections = () => {
      if (![...this.#sockets].some((socket) => socket._httpMessage?.writableEnded)) closeIdle?.();
    };

    const silenceDeadline = performance.now() + FIRST_REQUEST_TIMEOUT;
    this.#sweeper = setInterval(() => {
      server.closeIdleConnections();
      for (const session of this.#sessions) session.close();
      if (performance.now() < silenceDeadline) return;
      for (const socket of this.#sockets) if (socket.bytesRead === 0) socket.destroy();
    }, SWEEP_INTERVAL).unref();
  }

  /** Resolves once the connections that have already ended have emitted their events, and so have their responses. */
  async flushCloseEvents(): Promise<void> {
    const ended = [...this.#sockets].filter((socket) => socket.destroyed);
    await Promise.all(ended.map((socket) => new Promise((resolve) => socket.once('close', resolve))));
    await new Promise((resolve) => setImmediate(resolve));
  }

  /** Ends every connection now, upgraded ones too. */
  destroyAll(): void {
    for (const socket of this.#sockets) socket.destroy();
  }
}

function keepWhileOpen<T extends NodeJS.EventEmitter>(member: T, open: Set<T>): void {
  open.add(member);
  member.once('close', () => open.delete(member));
}

/** Tells the client not to send another request on a connection that is about to close. */
function announceClose(response: ServerResponse): void {
  if (!response.headersSent) response.setHeader('Connection', 'close');
}
