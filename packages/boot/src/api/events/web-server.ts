import { type ApplicationContext, ApplicationEvent } from '@vernal/core';

/** The address of the application's web server. Under a web stack it can be injected, and read once the port is open. */
export abstract class WebServer {
  /** The actual port, also when `server.port` is 0. It is -1 until the server listens. */
  abstract readonly port: number;
  /** An origin that reaches it from this machine, such as `http://localhost:8080`. It is `''` until then. */
  abstract readonly url: string;
}

/** A web server has opened its port. From now on the property `local.server.port` holds it. */
export class WebServerInitializedEvent extends ApplicationEvent<WebServer> {
  constructor(
    readonly webServer: WebServer,
    readonly context: ApplicationContext,
  ) {
    super(webServer);
  }
}
