import { HIGHEST_PRECEDENCE, MapPropertySource, ORDER } from '@vernal/core';
import { WebServerInitializedEvent } from '../api/events/web-server.js';
import type { Run } from '../run/run.js';

/** Publishes the port of a web server as `local.server.port`. A parent with no server of its own learns its child's. */
export class ServerPort {
  readonly [ORDER] = HIGHEST_PRECEDENCE;
  #isOwn = false;

  constructor(private readonly run: Run) {}

  onApplicationEvent(event: object): void {
    if (!(event instanceof WebServerInitializedEvent) || this.#isOwn) return;
    this.#isOwn = event.context === this.run.context;
    const source = new MapPropertySource('server.ports', { 'local.server.port': event.webServer.port });
    this.run.environment.propertySources.addFirst(source);
  }
}
