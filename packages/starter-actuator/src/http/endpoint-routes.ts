import { describeError, type HttpRoute, type RouteRequest, type RouteResponse } from '@vernal/autoconfigure/web';
import { all, type AnnotationUse, ApplicationContext, Component, Logger } from '@vernal/boot';
import {
  ANY_ENDPOINT,
  EndpointAnnotation,
  type EndpointRequest,
  EndpointResponse,
  OPERATIONS,
  refusal,
} from '../endpoint/endpoint.js';
import { accessOf, EndpointsProperties, exposureOf } from '../endpoint/exposure.js';

const ACTUATOR_JSON = 'application/vnd.spring-boot.actuator.v3+json';

/** One operation of an exposed endpoint. */
interface Operation {
  readonly id: string;
  readonly method: string;
  readonly use: AnnotationUse<{ path: string }>;
}

type Methods = Record<string | symbol, (request: EndpointRequest) => unknown>;

/** Makes routes of the exposed endpoints, for a web stack or for the management port. */
@Component({ inject: [ApplicationContext, EndpointsProperties, Logger, all(ANY_ENDPOINT)] })
export class EndpointRoutes {
  constructor(
    private readonly context: ApplicationContext,
    private readonly properties: EndpointsProperties,
    private readonly logger: Logger,
    _endpoints: readonly object[],
  ) {}

  /** The routes, with the one that lists them. On the main port that one is left out where it would take `/`. */
  create({ prefix = '', isOwnPort = false } = {}): HttpRoute[] {
    const { basePath, pathMapping, discovery } = this.properties.web;
    const base = joinPaths(prefix, basePath);
    const links = new Map([['self', base]]);
    const routes = this.#operations().map((operation): HttpRoute => {
      const { id, method, use } = operation;
      const path = joinPaths(base, Object.hasOwn(pathMapping, id) ? pathMapping[id]! : id, use.options.path);
      const template = (text: string): string => text.replace(/\/:([^/]+)/g, '/{$1}').replace(/\/\*$/, '/{*path}');
      links.set(id + template(use.options.path).replace(/\/\{?\*?([^/}]+)\}?/g, '-$1'), template(path));
      const name = `${use.definition.label}.${String(use.method)}`;
      return { method, path, name, handle: (request) => this.#answer(operation, request) };
    });
    if (discovery.enabled && (isOwnPort || base !== '/') && !routes.some(({ path }) => path === base)) {
      const handle: HttpRoute['handle'] = (request) => toResponse(listLinks(links, request), request);
      routes.push({ method: 'GET', path: base, name: 'EndpointRoutes.links', handle });
    }
    return routes;
  }

  #operations(): Operation[] {
    const { context } = this;
    const exposed = context.findAnnotated(EndpointAnnotation).filter(({ options }) => {
      return exposureOf(options.id, context.environment).matched;
    });
    return exposed.flatMap(({ definition, options: { id } }) =>
      Object.entries(OPERATIONS).flatMap(([method, annotation]) => {
        const uses = context.findAnnotated(annotation).filter((use) => use.definition === definition);
        return uses.map((use) => ({ id, method, use }));
      }),
    );
  }

  async #answer(operation: Operation, request: RouteRequest): Promise<RouteResponse> {
    try {
      return toResponse(await this.#call(operation, request), request);
    } catch (error) {
      const { status, title, message = title } = describeError(error);
      if (status >= 500) this.logger.error(`The endpoint ${operation.id} failed`, { error });
      return { ...toResponse(refusal(status, message), request), error };
    }
  }

  async #call(
    { id, method, use }: Operation,
    { params, query, headers, body }: RouteRequest,
  ): Promise<EndpointResponse> {
    if (method !== 'GET' && accessOf(id, this.context.environment) !== 'unrestricted') {
      return refusal(405, `This endpoint is read-only unless management.endpoint.${id}.access is unrestricted.`);
    }
    const endpoint = await this.context.getBeanAsync<Methods>(use.definition);
    const result = await endpoint[use.method!]!({ params, query, headers, body });
    if (result instanceof EndpointResponse) return result;
    if (result !== undefined) return new EndpointResponse(200, result);
    return method === 'GET' ? refusal(404, 'Not Found') : new EndpointResponse(204);
  }
}

/** What to send for a response. JSON has Spring Boot's media type, unless the client asks only for the plain one. */
export function toResponse(
  { status, body, contentType }: EndpointResponse,
  { headers: { accept = '' } }: Pick<RouteRequest, 'headers'>,
): RouteResponse {
  const headers = { 'cache-control': 'no-store' };
  if (body === undefined) return { status, headers };
  if (contentType) return { status, headers: { ...headers, 'content-type': contentType }, body: body as string };
  const isPlain = status >= 400 || (/application\/json|text\/html/.test(accept) && !accept.includes(ACTUATOR_JSON));
  const text = JSON.stringify(body, (_, value: unknown) => (typeof value === 'bigint' ? String(value) : value));
  return { status, headers: { ...headers, 'content-type': isPlain ? 'application/json' : ACTUATOR_JSON }, body: text };
}

function listLinks(paths: ReadonlyMap<string, string>, { headers, nodeResponse }: RouteRequest): EndpointResponse {
  const host = headers.host ?? (headers[':authority'] as string | undefined);
  const origin = host ? `${'encrypted' in nodeResponse.req.socket ? 'https' : 'http'}://${host}` : '';
  const links = Array.from(paths, ([name, path]) => [name, { href: origin + path, templated: path.includes('{') }]);
  return new EndpointResponse(200, { _links: Object.fromEntries(links) as object });
}

function joinPaths(...paths: string[]): string {
  return `/${paths.join('/').split('/').filter(Boolean).join('/')}`;
}
