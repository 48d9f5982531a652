import type { AddressInfo } from 'node:net';
import { Component, WebServer } from '@vernal/boot';

/** The `WebServer` bean. It depends on nothing, so the routes that the server needs can themselves ask where it listens. */
@Component()
export class BoundWebServer extends WebServer {
  port = -1;
  url = '';

  bind({ address, family, port }: AddressInfo, isSecure: boolean): void {
    const isEverywhere = address === '::' || address === '0.0.0.0';
    const host = isEverywhere ? 'localhost' : family === 'IPv6' ? `[${address}]` : address;
    this.port = port;
    this.url = `${isSecure ? 'https' : 'http'}://${host}:${port}`;
  }
}
