import { once } from 'node:events';
import { type AddressInfo, connect, createServer, type Socket } from 'node:net';
import type { TestServer } from './servers.js';

const cleanUps: (() => void)[] = [];
afterAll(() => {
  for (const cleanUp of cleanUps.splice(0)) cleanUp();
});

/** Stands before a server to make it hang: while frozen, connections stay open and no byte passes, not even an end. */
export async function startProxy({ host, port, url }: TestServer) {
  const directions = new Map<Socket, Socket>();
  let isFrozen = false;

  const proxy = createServer({ allowHalfOpen: true }, (client) => {
    const server = connect({ host, port, allowHalfOpen: true });
    relay(client, server);
    relay(server, client);
  });

  function relay(from: Socket, to: Socket) {
    directions.set(from, to);
    from.on('error', () => to.destroy()).on('close', () => directions.delete(from));
    if (!isFrozen) from.pipe(to);
  }

  await once(proxy.listen(0, host), 'listening');
  cleanUps.push(() => {
    proxy.close();
    for (const socket of directions.keys()) socket.destroy();
  });

  return {
    url: url.replace(`${host}:${port}`, `${host}:${(proxy.address() as AddressInfo).port}`),
    freeze() {
      isFrozen = true;
      for (const [from, to] of directions) from.unpipe(to);
    },
    /** Ends the connections that are open now. */
    disconnect() {
      for (const socket of directions.keys()) socket.destroy();
    },
    thaw() {
      isFrozen = false;
      for (const [from, to] of directions) from.pipe(to);
    },
  };
}
