// A load generator on bare sockets. A full HTTP client costs more than these servers do, and would hide their differences.
import { connect } from 'node:net';

/** Keeps one request under way on each connection, checks every answer, and resolves to how many there were. */
export async function load({ port, path, payload, body, connections, duration }) {
  const content = payload ? `Content-Type: application/json\r\nContent-Length: ${Buffer.byteLength(payload)}\r\n` : '';
  const request = Buffer.from(
    `${payload ? 'POST' : 'GET'} ${path} HTTP/1.1\r\nHost: 127.0.0.1\r\n${content}\r\n${payload ?? ''}`,
  );
  const deadline = performance.now() + duration;
  let answered = 0;

  const client = () =>
    new Promise((resolve, reject) => {
      const socket = connect({ host: '127.0.0.1', port, noDelay: true }, () => socket.write(request));
      let received = '';
      socket.on('error', reject).on('close', () => reject(new Error(`${path}: the server closed the connection`)));
      socket.on('data', (chunk) => {
        received += chunk.toString('latin1');
        if (!received.startsWith('HTTP/1.1 200')) return socket.destroy(new Error(`${path} answered:\n${received}`));
        if (!received.endsWith(body)) return;
        received = '';
        answered++;
        if (performance.now() < deadline) return socket.write(request);
        resolve();
        socket.end();
      });
      socket.setTimeout(10_000, () => socket.destroy(new Error(`${path} did not answer ${body}:\n${received}`)));
    });

  await Promise.all(Array.from({ length: connections }, client));
  return answered;
}
