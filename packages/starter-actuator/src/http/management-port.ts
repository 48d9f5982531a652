import { WebApplicationType } from '@vernal/autoconfigure';
import {
  Conditional,
  type ConditionAnnotation,
  ConfigurationProperties,
  type Converter,
  type Environment,
  integer,
  Property,
} from '@vernal/boot';

const Port: Converter<number> = {
  ...integer({ min: -1, max: 65_535 }),
  expected: 'a port up to 65535, 0 for any free one, or -1 to serve no endpoint',
};

/** The second port, which serves plain HTTP. */
@ConfigurationProperties('management.server')
export class ManagementServerProperties {
  @Property(Port, { description: 'A port for the endpoints alone. Left unset, they are on the main port.' })
  port?: number;

  @Property(String, { description: 'The address of that port. The default is server.address.' })
  address?: string;

  @Property(String, { description: 'On that port, what goes before management.endpoints.web.base-path.' })
  basePath = '';
}

/** Where the endpoints are served. */
export type Placement = 'main' | 'separate' | 'nowhere';

/** With no web stack there is no main port, so any `management.server.port` is a separate one. */
export function placementOf(environment: Environment, isWeb: boolean): Placement {
  const port = environment.getProperty('management.server.port', Port);
  if (port === undefined) return isWeb ? 'main' : 'nowhere';
  if (port < 0) return 'nowhere';
  return isWeb && port > 0 && port === (environment.getProperty('server.port', Port) ?? 8080) ? 'main' : 'separate';
}

const REASONS: Record<Placement, string> = {
  main: 'the endpoints are on the main port',
  separate: 'the endpoints are on management.server.port',
  nowhere: 'no port serves the endpoints',
};

/** Matches where the endpoints are served in this place. */
export function ConditionalOnPlacement(wanted: Placement): ConditionAnnotation {
  return Conditional({
    matches(context) {
      const placement = placementOf(context.environment, context.getInstance(WebApplicationType)?.stack !== undefined);
      const remedy = wanted === 'separate' ? 'Set management.server.port to a port of its own' : undefined;
      const reason = REASONS[placement];
      return placement === wanted ? { matched: true, reason } : { matched: false, reason, remedy };
    },
  });
}
