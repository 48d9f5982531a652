import type { Server, ServerResponse } from 'node:http';
import type { Http2Session } from 'node:http2';
import type { Socket } from 'node:net';

/** Node keeps the response under way on its socket. Reading it there spares each request any bookkeeping. */
type HttpSocket = Socket & { _httpMessage?: ServerResponse | null };

const SWEEP_INTERVAL = 25;
/** How long a connection that has sent nothing yet is given, since its first request may be on the wire. */
const SILENCE_ALLOWED = 1000;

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
    server.prependListener('request', (request, response) => request.httpVersionMajor < 2 && makeLast(response));
    for (const { _httpMessage: response } of this.#sockets) if (response) makeLast(response);

    // Node takes a response that has ended for one that has been sent, and would cut a slow client's download short.
    // The method itself is replaced because `server.close()` calls it.
    const closeIdle = (server as Partial<Server>).closeIdleConnections?.bind(server);
    server.closeIdleConnections = () => {
      if (![...this.#sockets].some((socket) => socket._httpMessage?.writableEnded)) closeIdle?.();
    };

    const patience = performance.now() + SILENCE_ALLOWED;
    this.#sweeper = setInterval(() => {
      server.closeIdleConnections();
      for (const session of this.#sessions) session.close();
      if (performance.now() < patience) return;
      for (const socket of this.#sockets) if (socket.bytesRead === 0) socket.destroy();
    }, SWEEP_INTERVAL).unref();
  }

  /** Ends every connection now, upgraded ones too. */
  cut(): void {
    for (const socket of this.#sockets) socket.destroy();
  }
}

function keepWhileOpen<T extends NodeJS.EventEmitter>(member: T, open: Set<T>): void {
  open.add(member);
  member.once('close', () => open.delete(member));
}

/** Tells the client not to send another request on a connection that is about to close. */
function makeLast(response: ServerResponse): void {
  if (!response.headersSent) response.setHeader('Connection', 'close');
}
