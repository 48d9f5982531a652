import {
  Conditional,
  type ConditionAnnotation,
  type ConditionOutcome,
  ConfigurationProperties,
  type Environment,
  listOf,
  mapOf,
  oneOf,
  Property,
} from '@vernal/boot';

/** What may be done with an endpoint. */
export type Access = 'none' | 'read-only' | 'unrestricted';
const LEVELS: readonly Access[] = ['none', 'read-only', 'unrestricted'];
const Access = oneOf('none', 'read-only', 'unrestricted');

/** The key that lists the endpoints to serve. */
export const INCLUDE = 'management.endpoints.web.exposure.include';
/** The key that lists the endpoints not to serve. */
export const EXCLUDE = 'management.endpoints.web.exposure.exclude';

class ExposureProperties {
  @Property(listOf(String), { description: 'The ids of the endpoints to serve besides health, or * for all.' })
  include: string[] = [];

  @Property(listOf(String), { description: 'The ids of the endpoints not to serve. It wins over include.' })
  exclude: string[] = [];
}

class DiscoveryProperties {
  @Property(Boolean, { description: 'Whether the base path lists the endpoints.' })
  enabled = true;
}

class WebProperties {
  @Property(String, { description: 'The path below which the endpoints are served.' })
  basePath = '/actuator';

  @Property(mapOf(String), { description: "Paths in place of the endpoints' ids." })
  pathMapping: Record<string, string> = {};

  @Property(ExposureProperties)
  exposure = new ExposureProperties();

  @Property(DiscoveryProperties)
  discovery = new DiscoveryProperties();
}

class AccessProperties {
  @Property(Access, { description: 'The access to an endpoint that has no management.endpoint.<id>.access.' })
  default: Access = 'read-only';

  @Property(Access, { description: 'The most access that any endpoint has.' })
  maxPermitted: Access = 'unrestricted';
}

/** Which endpoints are served, and where. */
@ConfigurationProperties('management.endpoints')
export class EndpointsProperties {
  @Property(WebProperties)
  web = new WebProperties();

  @Property(AccessProperties)
  access = new AccessProperties();
}

/** The ids that `include` or `exclude` lists. */
export function listedIn(environment: Environment, key: string): string[] {
  return (environment.getProperty(key, listOf(String)) ?? []).map((id) => id.trim().toLowerCase().replaceAll('-', ''));
}

/** The access to an endpoint. It reads the environment, because conditions ask before any settings are bound. */
export function accessOf(id: string, environment: Environment): Access {
  if (environment.getProperty(`management.endpoint.${id}.enabled`, Boolean) === false) return 'none';
  const read = (key: string): Access | undefined => environment.getProperty(key, Access);
  const wanted = read(`management.endpoint.${id}.access`) ?? read('management.endpoints.access.default') ?? 'read-only';
  const limit = read('management.endpoints.access.max-permitted') ?? 'unrestricted';
  return LEVELS.indexOf(wanted) < LEVELS.indexOf(limit) ? wanted : limit;
}

/** Whether an endpoint is served, and why. Health needs no `include`, so that a list which forgets it breaks no probe. */
export function exposureOf(id: string, environment: Environment): ConditionOutcome {
  const isListed = (key: string): boolean => listedIn(environment, key).some((it) => it === '*' || it === id);
  if (accessOf(id, environment) === 'none') return { matched: false, reason: `the access to ${id} is none` };
  if (isListed(EXCLUDE)) return { matched: false, reason: `${EXCLUDE} lists ${id}` };
  if (id === 'health' || isListed(INCLUDE)) return { matched: true, reason: `the endpoint ${id} is exposed` };
  return { matched: false, reason: `${INCLUDE} does not list ${id}`, remedy: `Add ${id} to ${INCLUDE}` };
}

/** Matches where the endpoint of this id is served, so that one that is not is never built. */
export function ConditionalOnAvailableEndpoint(id: string): ConditionAnnotation {
  return Conditional({ matches: ({ environment }) => exposureOf(id, environment) });
}
