// A load generator on bare sockets. A full HTTP client costs more than these servers do, and would hide their differences.
import { once } from 'node:events';
import { connect } from 'node:net';

const ANSWER_TIMEOUT = 30_000;

/** Opens connections that send one request over and over. They stay open, so that no round pays for connecting. */
export async function openClients({ port, path, payload, body, connections }) {
  const content = payload ? `Content-Type: application/json\r\nContent-Length: ${Buffer.byteLength(payload)}\r\n` : '';
  const request = Buffer.from(
    `${payload ? 'POST' : 'GET'} ${path} HTTP/1.1\r\nHost: 127.0.0.1\r\n${content}\r\n${payload ?? ''}`,
  );
  const clients = await Promise.all(Array.from({ length: connections }, () => openClient(port, request, body)));

  return {
    /** Keeps one request under way on each connection until `isOver(answered)`, and resolves to the number of answers. */
    async load(isOver) {
      let answered = 0;
      const results = await Promise.allSettled(clients.map((client) => client.repeat(() => isOver(++answered))));
      const failure = results.find(({ status }) => status === 'rejected');
      if (failure) throw new Error(`${path}: ${failure.reason.message}`);
      return answered;
    },
    close: () => clients.forEach((client) => client.close()),
  };
}

/** One connection, which checks every answer. */
async function openClient(port, request, body) {
  const socket = connect({ host: '127.0.0.1', port, noDelay: true });
  await once(socket, 'connect');
  let [received, onAnswer, onFailure] = [''];
  socket.on('error', (error) => onFailure?.(error));
  socket.on('close', () => onFailure?.(new Error('the server closed the connection')));
  socket.on('data', (chunk) => {
    received += chunk.toString('latin1');
    if (!received.startsWith('HTTP/1.1 200')) return socket.destroy(new Error(`the answer was\n${received}`));
    if (!received.endsWith(body)) return;
    received = '';
    onAnswer();
  });

  return {
    repeat(isLast) {
      const timer = setTimeout(
        () => socket.destroy(new Error(`no ${body} in the answer\n${received}`)),
        ANSWER_TIMEOUT,
      );
      return new Promise((resolve, reject) => {
        onAnswer = () => (isLast() ? resolve() : socket.write(request));
        onFailure = reject;
        socket.write(request, (error) => error && reject(error));
      }).finally(() => clearTimeout(timer));
    },
    close: () => socket.destroy(),
  };
}
