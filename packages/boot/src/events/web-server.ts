import { type ApplicationContext, ApplicationEvent } from '@vernal/core';

/** A server that is listening. */
export interface WebServer {
  /** The port that it really has, also where `server.port` is 0. */
  readonly port: number;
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
