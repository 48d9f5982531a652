import { once } from 'node:events';
import type { Server } from 'node:http';
import type { AddressInfo } from 'node:net';
import { ApplicationAvailability } from '@vernal/autoconfigure';
import { ListenError } from '@vernal/autoconfigure/web';
import {
  ApplicationContext,
  AvailabilityChangeEvent,
  Component,
  ContextClosedEvent,
  HIGHEST_PRECEDENCE,
  Lifecycle,
  Listener,
  Logger,
  MapPropertySource,
  optional,
  Order,
  ReadinessState,
  UsageError,
} from '@vernal/boot';
import { EndpointRoutes } from './endpoint-routes.js';
import { ConditionalOnPlacement, ManagementServerProperties } from './management-port.js';
import { createRequestHandler } from './request-handler.js';

/** How long the requests under way are given as the port closes. */
const CLOSE_TIMEOUT = 1000;

/** The address of the management port. With a `management.server.port` it can be injected, and read once that is open. */
@Component()
@ConditionalOnPlacement('separate')
export class ManagementServer {
  /** The actual port, also when `management.server.port` is 0. It is -1 until the server listens. */
  readonly port: number = -1;
  /** An origin that reaches it from this machine, such as `http://localhost:9090`. It is `''` until then. */
  readonly url: string = '';
}

/** Opens the management port before the other lifecycle beans start, and closes it only after all work has ended. */
@Component({
  inject: [
    ApplicationContext,
    ManagementServerProperties,
    ManagementServer,
    EndpointRoutes,
    Logger,
    optional(ApplicationAvailability),
  ],
})
@ConditionalOnPlacement('separate')
@Lifecycle({ phase: HIGHEST_PRECEDENCE })
export class ManagementServerLifecycle implements Lifecycle {
  #server: Server | undefined;

  constructor(
    private readonly context: ApplicationContext,
    private readonly properties: ManagementServerProperties,
    private readonly address: ManagementServer,
    private readonly routes: EndpointRoutes,
    private readonly logger: Logger,
    private readonly availability: ApplicationAvailability | undefined,
  ) {}

  async start(): Promise<void> {
    if (this.#isPortOfAncestor())
      return this.logger.info('An ancestor serves its own endpoints on the management port');
    const { createServer } = require('node:http') as typeof import('node:http');
    const routes = this.routes.create({ prefix: this.properties.basePath, isOwnPort: true });
    const server = createServer(createRequestHandler(routes));
    const { address, family, port } = await this.#listen(server);
    this.#server = server.on('error', (error) =>
      this.logger.error('The management port could not accept a connection', error),
    );

    const host = address === '::' || address === '0.0.0.0' ? 'localhost' : family === 'IPv6' ? `[${address}]` : address;
    Object.assign(this.address, { port, url: `http://${host}:${port}` });
    const source = new MapPropertySource('management.ports', { 'local.management.port': port });
    this.context.environment.propertySources.addFirst(source);
    this.logger.info(`Serving the management endpoints on ${this.address.url}`);
  }

  /** The port stays open through the drain and the wait for tracked work, which follow this. */
  stop(): void {}

  /** A web stack has said this already. Without one, nothing else would. */
  @Listener(ContextClosedEvent)
  @Order(HIGHEST_PRECEDENCE + 1)
  async refuseTraffic({ context }: ContextClosedEvent): Promise<void> {
    if (context !== this.context || this.availability?.readinessState !== ReadinessState.ACCEPTING_TRAFFIC) return;
    await context.publishEvent(new AvailabilityChangeEvent(context, ReadinessState.REFUSING_TRAFFIC));
  }

  async [Symbol.asyncDispose](): Promise<void> {
    const server = this.#server;
    if (!server) return;
    const timer = setTimeout(() => server.closeAllConnections(), CLOSE_TIMEOUT);
    await once(server.close(), 'close');
    clearTimeout(timer);
  }

  async #listen(server: Server): Promise<AddressInfo> {
    const port = this.properties.port!;
    const address = this.properties.address || this.context.environment.getProperty('server.address') || undefined;
    try {
      await once(server.listen({ port, host: address?.replace(/^\[(.*)\]$/, '$1') }), 'listening');
      return server.address() as AddressInfo;
    } catch (cause) {
      // Not the ListenError itself, whose advice is about the main port.
      const { message } = new ListenError(port, address, cause);
      throw new UsageError(`${message} Check management.server.port and management.server.address.`, { cause });
    }
  }

  /** A child inherits its parent's settings, and so its port. */
  #isPortOfAncestor(): boolean {
    const { parent } = this.context;
    return (
      parent?.containsBean(ManagementServer) === true && parent.getBean(ManagementServer).port === this.properties.port
    );
  }
}
