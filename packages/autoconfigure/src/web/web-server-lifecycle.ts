import type { AddressInfo } from 'node:net';
import {
  all,
  ApplicationContext,
  AvailabilityChangeEvent,
  Component,
  ContextClosedEvent,
  HIGHEST_PRECEDENCE,
  Lifecycle,
  Listener,
  Logger,
  Order,
  ReadinessState,
  UsageError,
  WebServer,
  WebServerInitializedEvent,
} from '@vernal/boot';
import { HttpExchanges } from './requests/http-exchanges.js';
import { Connections } from './server/connections.js';
import { HttpServerCustomizer } from './server/http-server-factory.js';
import { listen } from './server/listen.js';
import { ServerProperties } from './server/server-properties.js';
import { wantsTls } from './server/tls.js';
import { WebServerAdapter } from './server/web-server-adapter.js';

/** The phase in which the port closes and requests under way finish. Stop a never-ending stream in a higher one. */
export const GRACEFUL_SHUTDOWN_PHASE = 2 ** 31 - 1 - 1024;

/** The phase in which the port opens, and in which the connections that outlasted the drain are cut. */
export const WEB_SERVER_PHASE = GRACEFUL_SHUTDOWN_PHASE - 1024;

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

/** Opens the port and closes it again. */
@Component({
  inject: [
    WebServerAdapter,
    BoundWebServer,
    ServerProperties,
    all(HttpServerCustomizer),
    HttpExchanges,
    ApplicationContext,
    Logger,
  ],
})
@Lifecycle({ phase: WEB_SERVER_PHASE })
export class WebServerLifecycle implements Lifecycle {
  #connections: Connections | undefined;
  #stopping: Promise<void> | undefined;

  constructor(
    private readonly adapter: WebServerAdapter,
    private readonly webServer: BoundWebServer,
    private readonly properties: ServerProperties,
    private readonly customizers: readonly HttpServerCustomizer[],
    private readonly exchanges: HttpExchanges,
    private readonly context: ApplicationContext,
    private readonly logger: Logger,
  ) {}

  async start(): Promise<void> {
    const { adapter, webServer, properties, logger } = this;
    const { server } = adapter;
    const isSecure = 'setSecureContext' in server;
    if (wantsTls(properties.ssl) && !isSecure) {
      throw new UsageError(
        "server.ssl is set, but the application's own server would serve plain HTTP. Give it HttpServerFactory's tls options.",
      );
    }
    for (const customizer of this.customizers) await customizer.customize(server);
    await adapter.prepare();
    if (properties.port < 0) return;

    this.#connections = new Connections(server);
    webServer.bind(await listen(adapter, properties), isSecure);
    // A failure to accept, as when file descriptors run out, is temporary. With no listener it would end the process.
    server.on('error', (error) => logger.error('The web server could not accept a connection', error));
    logger.info(`Listening on ${webServer.url}`);
    try {
      await this.context.publishEvent(new WebServerInitializedEvent(webServer, this.context));
    } catch (error) {
      // The container stops only what has started.
      await this.stop();
      throw error;
    }
  }

  /** The first step of a shutdown. A parent also receives its children's events, and ignores them. */
  @Listener(ContextClosedEvent)
  @Order(HIGHEST_PRECEDENCE)
  async refuseTraffic({ context }: ContextClosedEvent): Promise<void> {
    if (context !== this.context) return;
    await context.publishEvent(new AvailabilityChangeEvent(context, ReadinessState.REFUSING_TRAFFIC));
  }

  /** Closes the port, and resolves once the requests under way have finished. */
  async drain(): Promise<void> {
    if (!this.#connections || this.properties.shutdown === 'immediate') return;
    this.logger.info('Closing the port and waiting for the requests under way');
    this.#connections.drain();
    await (this.#stopping ??= this.adapter.stop());
  }

  async stop(): Promise<void> {
    const connections = this.#connections;
    if (!connections) return;
    if (this.#stopping) {
      // Before the remaining connections are cut, because their handlers have already had the whole time-out.
      await connections.flushCloseEvents();
      this.exchanges.abandoned.trackIn(this.context);
    }
    if (this.#stopping && !connections.isEmpty) this.logger.warn('Cutting the connections that are still open');
    // A framework may run hooks of its own before it closes the port.
    this.adapter.server.on('connection', () => connections.destroyAll());
    // If the drain failed, that has been reported.
    const stopping = this.#stopping?.catch(() => {}) ?? this.adapter.stop();
    connections.destroyAll();
    await stopping;
  }
}

/** Gives the drain a phase, and so a deadline, of its own. */
@Component({ inject: [WebServerLifecycle] })
@Lifecycle({ phase: GRACEFUL_SHUTDOWN_PHASE })
export class GracefulShutdown implements Lifecycle {
  constructor(private readonly server: WebServerLifecycle) {}

  start(): void {}

  stop(): Promise<void> {
    return this.server.drain();
  }
}
