import type { OutgoingHttpHeaders } from 'node:http';
import { type HttpRoute, type RouteRequest, type RouteResponse, RouteTable } from '@vernal/autoconfigure/web';
import { shapeOf } from '../controllers/paths.js';
import type { CorsProperties } from '../rest-properties.js';

/** Lets pages of the listed origins call the controllers. */
export class Cors {
  readonly #origins: readonly RegExp[];
  readonly #allowsAnyOrigin: boolean;

  private constructor(private readonly properties: CorsProperties) {
    const { allowedOrigins, allowedOriginPatterns } = properties;
    this.#origins = [...allowedOrigins, ...allowedOriginPatterns].map(toPattern);
    this.#allowsAnyOrigin = allowedOrigins.includes('*');
  }

  /** `undefined` where no origin is listed. */
  static of(properties: CorsProperties): Cors | undefined {
    const isOn = properties.allowedOrigins.length + properties.allowedOriginPatterns.length > 0;
    return isOn ? new Cors(properties) : undefined;
  }

  /** The response with the headers that let the request's origin read it, if that origin is allowed. */
  apply(response: RouteResponse, request: RouteRequest): RouteResponse {
    const headers = this.#originHeaders(request);
    const { exposedHeaders } = this.properties;
    if (headers && exposedHeaders.length > 0) headers['access-control-expose-headers'] = exposedHeaders.join(', ');
    const vary = [response.headers.vary ?? [], request.nodeResponse.getHeader('vary') ?? [], 'origin']
      .flat()
      .join(', ');
    return { ...response, headers: { ...response.headers, ...headers, vary } };
  }

  /** An `OPTIONS` route for each of these routes' paths. `refuse` answers a preflight request that is not allowed. */
  preflightRoutes(routes: readonly HttpRoute[], refuse: (request: RouteRequest) => RouteResponse): HttpRoute[] {
    const table = new RouteTable(routes);
    const handle = (request: RouteRequest): RouteResponse => {
      const methods = table.methodsOf(request.url);
      const isPreflight = request.headers['access-control-request-method'] !== undefined;
      const headers = isPreflight ? this.#preflightHeaders(request, methods) : { allow: methods.join(', ') };
      return headers ? { status: 204, headers } : refuse(request);
    };
    const paths = new Map(routes.map(({ path }) => [shapeOf(path), path]));
    return [...paths.values()].map((path) => ({ method: 'OPTIONS', path, name: 'Cors.preflight', handle }));
  }

  #preflightHeaders(request: RouteRequest, pathMethods: readonly string[]): OutgoingHttpHeaders | undefined {
    const { allowedMethods, allowedHeaders, maxAge } = this.properties;
    const { 'access-control-request-method': method, 'access-control-request-headers': names = '' } = request.headers;
    const methods = pathMethods.filter((each) => isListed(allowedMethods, each));
    const requested = names.split(/\s*,\s*/).filter(Boolean);
    const headers = this.#originHeaders(request);
    if (!headers || !methods.includes(method!) || !requested.every((name) => isListed(allowedHeaders, name)))
      return undefined;
    return {
      ...headers,
      'access-control-allow-methods': methods.join(', '),
      ...(requested.length > 0 && { 'access-control-allow-headers': requested.join(', ') }),
      'access-control-max-age': String(Math.floor(maxAge / 1000)),
      vary: 'origin, access-control-request-method, access-control-request-headers',
    };
  }

  #originHeaders({ headers: { origin } }: RouteRequest): OutgoingHttpHeaders | undefined {
    if (origin === undefined || !this.#origins.some((pattern) => pattern.test(origin))) return undefined;
    return {
      'access-control-allow-origin': this.#allowsAnyOrigin ? '*' : origin,
      ...(this.properties.allowCredentials && { 'access-control-allow-credentials': 'true' }),
    };
  }
}

/** A `*` inside an origin stands for part of a host name, or for a port. */
function toPattern(origin: string): RegExp {
  if (origin === '*') return /^/;
  const parts = origin.split('*').map((part) => part.replace(/\W/g, '\\$&'));
  return new RegExp(`^${parts.join('[a-z\\d.-]+')}$`, 'i');
}

function isListed(list: readonly string[], name: string): boolean {
  return list.some((each) => each === '*' || each.toLowerCase() === name.toLowerCase());
}
