import { toPrefix } from './http-route.js';

/** What a {@link RouteTable} needs to know of a route. */
interface Pattern {
  readonly method: string;
  readonly path: string;
}

interface Entry<R> {
  readonly route: R;
  readonly segments: readonly string[];
}

/** Finds routes by method and path, by the rules that every stack follows for an `HttpRoute`. */
export class RouteTable<R extends Pattern> {
  /** The routes in the order to try them: a fixed segment before a parameter, and a parameter before `*`. */
  readonly routes: readonly R[];
  readonly #entries: readonly Entry<R>[];
  /** The routes with no parameter, by path. They win over any other, so most requests need no search. */
  readonly #fixed = new Map<string, R[]>();

  constructor(routes: readonly R[]) {
    this.#entries = routes
      .map((route) => ({ route, segments: encodeURI(toPrefix(route.path)).split('/').slice(1) }))
      .sort((a, b) => compareSpecificity(a.segments, b.segments));
    this.routes = this.#entries.map(({ route }) => route);
    for (const { route, segments } of this.#entries) {
      const path = `/${segments.join('/')}`;
      if (segments.every((segment) => rankOf(segment) === 0))
        this.#fixed.set(path, [...(this.#fixed.get(path) ?? []), route]);
    }
  }

  /** The route for a request, with its parameters decoded. One slash at the end of the path is ignored. */
  find(method: string, url: string): { route: R; params: Record<string, string> } | undefined {
    const fixed = this.#fixed.get(url)?.find((route) => route.method === method);
    if (fixed) return { route: fixed, params: {} };
    if (!isDecodable(url)) return undefined;
    const segments = segmentsOf(url);
    for (const entry of this.#entries) {
      const { route } = entry;
      if (route.method !== method && (route.method !== 'GET' || method !== 'HEAD')) continue;
      if (matches(entry.segments, segments)) return { route, params: paramsOf(entry.segments, segments) };
    }
    return undefined;
  }

  /** The methods that have a route for this path. */
  methodsOf(url: string): string[] {
    const segments = segmentsOf(url);
    const matching = this.#entries.filter((entry) => matches(entry.segments, segments));
    const methods = matching.flatMap(({ route }) => (route.method === 'GET' ? ['GET', 'HEAD'] : route.method));
    return [...new Set(methods)].sort();
  }
}

/** Whether every percent-escape in the path of a request is well-formed. */
export function isDecodable(url: string): boolean {
  try {
    if (url.includes('%')) decodeURIComponent(pathOf(url));
    return true;
  } catch {
    return false;
  }
}

function pathOf(url: string): string {
  const end = url.indexOf('?');
  return end < 0 ? url : url.slice(0, end);
}

function segmentsOf(url: string): string[] {
  const segments = pathOf(url).split('/').slice(1);
  if (segments.at(-1) === '') segments.pop();
  return segments;
}

/** Fixed segments are compared as sent, so `/%61dmin` cannot get past middleware that is mounted at `/admin`. */
function matches(pattern: readonly string[], segments: readonly string[]): boolean {
  if (pattern.at(-1) !== '*' && pattern.length !== segments.length) return false;
  return pattern.every((expected, index) => {
    return expected === '*' || (expected.startsWith(':') ? Boolean(segments[index]) : expected === segments[index]);
  });
}

function paramsOf(pattern: readonly string[], segments: readonly string[]): Record<string, string> {
  const params: Record<string, string> = {};
  pattern.forEach((name, index) => {
    if (name === '*') params[name] = decodeURIComponent(segments.slice(index).join('/'));
    else if (name.startsWith(':')) params[name.slice(1)] = decodeURIComponent(segments[index]!);
  });
  return params;
}

function compareSpecificity(a: readonly string[], b: readonly string[]): number {
  for (let index = 0; index < Math.min(a.length, b.length); index++) {
    const difference = rankOf(a[index]!) - rankOf(b[index]!);
    if (difference !== 0) return difference;
  }
  return a.length - b.length;
}

function rankOf(segment: string): number {
  if (segment === '*') return 2;
  return segment.startsWith(':') ? 1 : 0;
}
