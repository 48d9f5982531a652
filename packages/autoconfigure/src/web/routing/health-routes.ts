import { Component, optional, value } from '@vernal/boot';
import { type CompositeHealth, HealthChecker } from '../../health/health-checker.js';
import type { Health } from '../../health/health-indicator.js';
import { statusKey } from '../../health/status.js';
import { HealthEndpointProperties } from './health-endpoint-properties.js';
import { type HttpRoute, RouteProvider, toPrefix } from './http-route.js';

/** A whole HTTP answer, for a stack to send as it is. */
export interface HealthAnswer {
  /** The HTTP status code. */
  readonly status: number;
  /** By their names in lower case. */
  readonly headers: Readonly<Record<string, string>>;
  /** JSON text. */
  readonly body: string;
}

/** What is shown of the whole application, or of one group. */
interface View {
  readonly details: boolean;
  readonly components: boolean;
  readonly codes: Readonly<Record<string, number>>;
}

const DEFAULT_CODES = { DOWN: 503, OUT_OF_SERVICE: 503 };
const HEADERS = { 'content-type': 'application/json; charset=utf-8', 'cache-control': 'no-store' };
const NOT_FOUND = toAnswer(404, { statusCode: 404, error: 'Not Found' });

/** The health endpoint: `GET` for `path` and for all below it. */
@Component({
  inject: [optional(HealthChecker), HealthEndpointProperties, value('${management.endpoints.web.base-path:/actuator}')],
})
export class HealthRoutes extends RouteProvider {
  /** Such as `/actuator/health`, or `undefined` where the endpoint is switched off. */
  readonly path: string | undefined;

  /** @internal */
  constructor(
    private readonly checker: HealthChecker | undefined,
    private readonly properties: HealthEndpointProperties,
    basePath: string,
  ) {
    super();
    this.path = checker && properties.enabled ? `${toPrefix(basePath)}/health` : undefined;
  }

  /** The endpoint's routes, or none where it is switched off. */
  routes(): HttpRoute[] {
    if (this.path === undefined) return [];
    const handle: HttpRoute['handle'] = ({ params }) => this.answer(params['*']);
    return [this.path, `${this.path}/*`].map((path) => ({ method: 'GET', path, name: 'HealthRoutes.answer', handle }));
  }

  /** Answers for what follows `path` and a slash: nothing, a group such as `liveness`, or a component. */
  async answer(rest = ''): Promise<HealthAnswer> {
    const { checker } = this;
    if (!checker) return NOT_FOUND;
    const name = rest.replace(/\/$/, '');
    if (name === '') return present(await checker.check(), this.#viewOf(), checker.groups);
    const group = await checker.checkGroup(name);
    if (group) return present(group, this.#viewOf(name));
    const view = this.#viewOf();
    const component = view.components ? await checker.checkComponent(name) : undefined;
    return component ? toAnswer(codeOf(component, view), show(component, view)) : NOT_FOUND;
  }

  #viewOf(name = ''): View {
    const all = this.properties;
    const group = Object.hasOwn(all.group, name) ? all.group[name] : undefined;
    const details = group?.showDetails ?? all.showDetails;
    const components = group?.showComponents ?? all.showComponents ?? details;
    const codes = [group?.status.httpMapping, all.status.httpMapping].find((it) => it && Object.keys(it).length > 0);
    return { details: details === 'always', components: components === 'always', codes: codes ?? DEFAULT_CODES };
  }
}

function present(health: CompositeHealth, view: View, groups: readonly string[] = []): HealthAnswer {
  const shown = view.components ? Object.entries(health.components) : [];
  return toAnswer(codeOf(health, view), {
    status: health.status,
    components: shown.length > 0 ? Object.fromEntries(shown.map(([name, it]) => [name, show(it, view)])) : undefined,
    groups: groups.length > 0 ? groups : undefined,
  });
}

function show(health: Health, view: View): Health {
  return view.details ? health : { status: health.status };
}

function codeOf({ status }: Health, { codes }: View): number {
  return Object.entries(codes).find(([listed]) => statusKey(listed) === statusKey(status))?.[1] ?? 200;
}

function toAnswer(status: number, body: object): HealthAnswer {
  const text = JSON.stringify(body, (_, it: unknown) => (typeof it === 'bigint' ? String(it) : it));
  return { status, headers: HEADERS, body: text };
}
