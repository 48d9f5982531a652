import type { RequestListener, Server, ServerOptions } from 'node:http';
import type { TlsOptions } from 'node:tls';
import { Component, ResourceLoader } from '@vernal/boot';
import { ServerProperties } from './server-properties.js';
import { readTlsOptions } from './tls.js';

/** Changes Node's server before it listens. Declare a bean of this class; several apply by `@Order`. */
export abstract class HttpServerCustomizer {
  /** A promise is awaited. */
  abstract customize(server: Server): unknown;
}

/** Makes Node's server as `server.*` describes it. */
@Component({ inject: [ServerProperties, ResourceLoader] })
export class HttpServerFactory {
  /** Node's options for the limits and time-outs. */
  readonly options: ServerOptions;
  /** Node's options for `server.ssl.*`, or `undefined` for plain HTTP. */
  readonly tls: TlsOptions | undefined;
  /** The proxies to trust, in the syntax of the `proxy-addr` package, or `false` to ignore forwarded headers. */
  readonly trustedProxies: string[] | false;

  /** @internal */
  constructor(properties: ServerProperties, resources: ResourceLoader) {
    const { keepAliveTimeout, requestTimeout, maxHttpRequestHeaderSize: maxHeaderSize } = properties;
    this.options = { keepAliveTimeout, requestTimeout, maxHeaderSize };
    this.tls = readTlsOptions(properties.ssl, resources);
    this.trustedProxies =
      properties.forwardHeadersStrategy !== 'none' && properties.trustedProxies.flatMap(splitFullRange);
  }

  /** An HTTP or HTTPS server that does not listen yet. `stackOptions` are added to {@link options}. */
  create(handler: RequestListener, stackOptions?: ServerOptions): Server {
    const { tls } = this;
    const options = { ...this.options, ...stackOptions };
    return tls
      ? (require('node:https') as typeof import('node:https')).createServer({ ...options, ...tls }, handler)
      : (require('node:http') as typeof import('node:http')).createServer(options, handler);
  }
}

/** `proxy-addr` refuses a range of every address, so that one is given as its two halves. */
function splitFullRange(range: string): string[] {
  if (!/\/0+$/.test(range)) return [range];
  return range.includes(':') ? ['::/1', '8000::/1'] : ['0.0.0.0/1', '128.0.0.0/1'];
}
