import { ConfigurationProperties, type Converter, integer, mapOf, oneOf, Property } from '@vernal/boot';

/** Vernal knows of no users, so `when-authorized` shows nothing. It is accepted so that Spring's settings carry over. */
export type Visibility = 'never' | 'when-authorized' | 'always';
const Visibility = oneOf('never', 'when-authorized', 'always');

const StatusCode: Converter<number> = {
  ...integer({ min: 200, max: 599 }),
  expected: 'an HTTP status code from 200 to 599',
};

class HttpStatusProperties {
  @Property(mapOf(StatusCode), { description: 'Status codes by health status. Any entry replaces all the defaults.' })
  httpMapping: Record<string, number> = {};
}

class GroupProperties {
  @Property(Visibility, { description: "In place of the endpoint's own." })
  showDetails?: Visibility;

  @Property(Visibility, { description: "In place of the endpoint's own." })
  showComponents?: Visibility;

  @Property(HttpStatusProperties)
  status = new HttpStatusProperties();
}

/** How health is shown over HTTP. */
@ConfigurationProperties('management.endpoint.health')
export class HealthEndpointProperties {
  @Property(Boolean, { description: 'Whether the health routes are served.' })
  enabled = true;

  @Property(Visibility, { description: "Whether the answer holds each component's details." })
  showDetails: Visibility = 'never';

  @Property(Visibility, {
    description: "Whether it holds each component's status. Left unset, it follows show-details.",
  })
  showComponents?: Visibility;

  @Property(HttpStatusProperties)
  status = new HttpStatusProperties();

  @Property(mapOf(GroupProperties), { description: 'How each group is shown, by its name.' })
  group: Record<string, GroupProperties> = {};
}
