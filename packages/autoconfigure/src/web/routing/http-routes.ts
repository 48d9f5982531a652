import { Component, UsageError } from '@vernal/boot';
import { clientError } from './error-response.js';
import { type HttpRoute, type RouteProvider, toPrefix } from './http-route.js';
import { isDecodable, RouteTable } from './route-table.js';

/** One route of the application, whichever way it was declared. */
export interface RouteMapping {
  /** In upper case, or `ALL`. */
  readonly method: string;
  /** The whole pattern, in the syntax that it was declared in. */
  readonly path: string;
  /** What declared it, such as `Articles.find` or the name of a `@Routes` class. */
  readonly name: string;
}

/** The routes that the application serves. It depends on no bean, and is filled in before the port opens. */
@Component()
export class HttpRoutes {
  #table = new RouteTable<HttpRoute>([]);
  readonly #byPattern = new Map<string, HttpRoute>();
  readonly #frameworkRoutes: RouteMapping[] = [];

  /** Every route: those of the `RouteProvider` beans, then those written in the framework's own API. */
  get mappings(): RouteMapping[] {
    return [...this.#table.routes, ...this.#frameworkRoutes].map(({ method, path, name }) => ({ method, path, name }));
  }

  /** For a stack: collects the providers' routes, and gives them in the order to try them. */
  async collect(providers: readonly RouteProvider[]): Promise<readonly HttpRoute[]> {
    const routes: HttpRoute[] = [];
    for (const provider of providers) routes.push(...(await provider.routes()));
    for (const route of routes) {
      const rival = this.#byPattern.get(patternOf(route));
      if (rival)
        throw new UsageError(`${rival.name} and ${route.name} both serve ${route.method} ${route.path}. Move one.`);
      this.#byPattern.set(patternOf(route), route);
    }
    this.#table = new RouteTable(routes);
    return this.#table.routes;
  }

  /** For a stack: adds a route that is written in the framework's own API to the mappings. */
  addMapping(mapping: RouteMapping): void {
    this.#frameworkRoutes.push({ ...mapping, path: toPrefix(mapping.path) || '/' });
  }

  /** The provided route that takes exactly the same requests as this one, if there is one. */
  findDuplicate(mapping: RouteMapping): HttpRoute | undefined {
    return this.#byPattern.get(patternOf(mapping));
  }

  /** The provided route for a request, with its parameters. */
  find(method: string, url: string): { route: HttpRoute; params: Record<string, string> } | undefined {
    return this.#table.find(method, url);
  }

  /** Why no route took a request, as an error for the `RouteErrorHandler`. */
  explainUnmatched(method: string, url: string): Error {
    if (!isDecodable(url)) return clientError(400, 'The path has a broken percent-escape.');
    const allowed = this.#table.methodsOf(url);
    if (allowed.length === 0 || allowed.includes(method)) return clientError(404, 'No route has this path.');
    return clientError(405, `This path does not take ${method}.`, { allow: allowed.join(', ') });
  }
}

/** Routes that differ only in their parameters' names have the same pattern. */
function patternOf({ method, path }: RouteMapping): string {
  return `${method} ${toPrefix(path).replace(/\/:[^/]*/g, '/:')}`;
}
