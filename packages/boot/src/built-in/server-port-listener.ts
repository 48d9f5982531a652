import { HIGHEST_PRECEDENCE, MapPropertySource, ORDER, type ApplicationContext, type Environment } from '@vernal/core';
import { WebServerInitializedEvent } from '../api/events/web-server.js';

interface Inputs {
  readonly context: ApplicationContext | undefined;
  readonly environment: Environment;
}

/** Publishes the port of a web server as `local.server.port`. A parent with no server of its own gets its child's port. */
export class ServerPortListener {
  readonly [ORDER] = HIGHEST_PRECEDENCE;
  readonly isInfrastructure = true;
  #hasOwnServer = false;

  constructor(private readonly run: Inputs) {}

  onApplicationEvent(event: object): void {
    if (!(event instanceof WebServerInitializedEvent) || this.#hasOwnServer) return;
    this.#hasOwnServer = event.context === this.run.context;
    const source = new MapPropertySource('server.ports', { 'local.server.port': event.webServer.port });
    this.run.environment.propertySources.addFirst(source);
  }
}
