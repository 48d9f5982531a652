import {
  Conditional,
  Configuration,
  ConfigurationProperties,
  Duration,
  type ImportSelector,
  listOf,
  mapOf,
  Property,
} from '@vernal/boot';
import { DEFAULT_TIMEOUT } from './check.js';
import { DEFAULT_STATUS_ORDER } from './status.js';

const PREFIX = 'management.endpoint.health';

class StatusProperties {
  @Property(listOf(String), { description: 'The statuses that count, most severe first.' })
  order: string[] = [...DEFAULT_STATUS_ORDER];
}

class GroupStatusProperties {
  @Property(listOf(String), { description: "In place of the application's status order." })
  order?: string[];
}

class GroupProperties {
  @Property(listOf(String), { description: 'The indicators in the group, or * for all.' })
  include?: string[];

  @Property(listOf(String), { description: 'Indicators to leave out.' })
  exclude?: string[];

  @Property(GroupStatusProperties)
  status = new GroupStatusProperties();
}

class ProbesProperties {
  @Property(Boolean, { description: 'Whether there are liveness and readiness groups.' })
  enabled = true;
}

/** Registers the keys of the health routes, which share the prefix, so that they are known without a web server too. */
const endpointProperties: ImportSelector = {
  selectImports: () => [(require('@vernal/autoconfigure/web') as typeof import('../web.js')).HealthEndpointProperties],
};

/** The settings of health checks. To save start-up time, they are bound only if one of them is set. */
@ConfigurationProperties(PREFIX)
@Configuration({ imports: [endpointProperties] })
@Conditional(({ environment }) => {
  const matched = environment.containsProperty(PREFIX);
  return { matched, reason: `${matched ? 'a' : 'no'} property below ${PREFIX} is set` };
})
export class HealthProperties {
  @Property(Duration, { description: 'How long each indicator may take before it counts as DOWN.' })
  timeout = DEFAULT_TIMEOUT;

  @Property(StatusProperties)
  status = new StatusProperties();

  @Property(mapOf(GroupProperties), { description: 'Components that are checked together, by the name of the group.' })
  group: Record<string, GroupProperties> = {};

  @Property(ProbesProperties)
  probes = new ProbesProperties();
}
