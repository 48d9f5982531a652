import type { AddressInfo } from 'node:net';
import { ListenError } from './errors.js';
import type { ServerProperties } from './server-properties.js';
import type { WebServerAdapter } from './web-server-adapter.js';

/** Opens the port, and resolves to where the server listens. */
export async function listen(adapter: WebServerAdapter, { port, address }: ServerProperties): Promise<AddressInfo> {
  try {
    if (address) await adapter.listen({ host: await resolveHost(address), port });
    else await listenEverywhere(adapter, port);
  } catch (cause) {
    throw new ListenError(port, address || undefined, cause);
  }
  return adapter.server.address() as AddressInfo;
}

/** Given a name, a framework may open a server for each of its addresses, and only one of them would be drained. */
async function resolveHost(address: string): Promise<string> {
  const host = address.replace(/^\[(.*)\]$/, '$1');
  if ((require('node:net') as typeof import('node:net')).isIP(host)) return host;
  const { lookup } = require('node:dns/promises') as typeof import('node:dns/promises');
  const found = await lookup(host, { all: true });
  return (found.find(({ family }) => family === 4) ?? found[0]!).address;
}

/** `::` takes IPv4 connections too, but a machine may have no IPv6. */
async function listenEverywhere(adapter: WebServerAdapter, port: number): Promise<void> {
  try {
    await adapter.listen({ host: '::', port });
  } catch (error) {
    const { code } = Object(error) as NodeJS.ErrnoException;
    if (code !== 'EAFNOSUPPORT' && code !== 'EADDRNOTAVAIL' && code !== 'EPROTONOSUPPORT') throw error;
    await adapter.listen({ host: '0.0.0.0', port });
  }
}
