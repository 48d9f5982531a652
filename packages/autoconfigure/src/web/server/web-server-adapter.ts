import { once } from 'node:events';
import type { Server } from 'node:http';

/** Where a server is to listen. */
export interface ListenAddress {
  /** An IP address, never a name. */
  readonly host: string;
  /** 0 picks a free one. */
  readonly port: number;
}

/** What a web stack supplies, as a bean, for Vernal to start and stop. The defaults suit a plain Node server. */
export abstract class WebServerAdapter {
  /** Node's own server, not yet listening. */
  abstract readonly server: Server;

  /** Sets up the plugins and routes. It is called once, when every bean is ready. */
  abstract prepare(): void | Promise<void>;

  /** Opens the port, or rejects with Node's error. */
  async listen(address: ListenAddress): Promise<void> {
    await once(this.server.listen(address), 'listening');
  }

  /** Stops accepting connections, and resolves when the last has ended. Vernal sees to it that they do end. */
  stop(): Promise<void> {
    return new Promise((resolve) => this.server.close(() => resolve()));
  }
}
