import type { Socket } from 'node:net';
import { Connection, type ConnectionConfig, type PoolClient } from 'pg';

const CANCEL_TIMEOUT = 5000;

/** The members of the driver's classes that its types leave out. */
interface CancellableClient {
  readonly processID: number | null;
  readonly secretKey: number;
  readonly sslNegotiation?: string;
}
interface CancelConnection extends Connection {
  connect(portOrPath: number | string, host?: string): void;
  requestSsl(): void;
  cancel(processID: number, secretKey: number): void;
}

/** Asks the server, on a new connection, to cancel a client's running statement. Nothing waits for it or reports on it. */
export function cancelStatement(client: PoolClient): void {
  const { host, port, ssl, processID, secretKey, sslNegotiation } = client as PoolClient & CancellableClient;
  if (!processID) return;
  const connection = new Connection({ ssl, sslNegotiation } as ConnectionConfig) as CancelConnection;
  const socket = connection.stream as Socket;
  const timer = setTimeout(() => socket.destroy(), CANCEL_TIMEOUT).unref();
  connection.on('error', () => socket.destroy()).on('end', () => clearTimeout(timer));
  connection.on(ssl ? 'sslconnect' : 'connect', () => connection.cancel(processID, secretKey));
  if (ssl && sslNegotiation !== 'direct') connection.on('connect', () => connection.requestSsl());
  if (host.startsWith('/')) connection.connect(`${host}/.s.PGSQL.${port}`);
  else connection.connect(port, host);
  socket.unref();
}
