import { type ApplicationContext, ConfigurationProperties, MASK, oneOf, Property } from '@vernal/boot';
import { SecretFilter } from '../../endpoint/secret-filter.js';

/** Vernal knows of no users, so `when-authorized` shows nothing. It is accepted so that Spring's settings carry over. */
type ShowValues = 'never' | 'when-authorized' | 'always';

abstract class ValuesProperties {
  @Property(oneOf('never', 'when-authorized', 'always'), {
    description: 'Whether values are shown. Secrets are masked even then.',
  })
  showValues: ShowValues = 'never';

  @Property(oneOf('none', 'read-only', 'unrestricted'), { description: 'What may be done with the endpoint.' })
  access?: string;

  @Property(Boolean, { description: 'False is the same as an access of none.' })
  enabled?: boolean;
}

/** The settings of the `env` endpoint. */
@ConfigurationProperties('management.endpoint.env')
export class EnvEndpointProperties extends ValuesProperties {}

/** The settings of the `configprops` endpoint. */
@ConfigurationProperties('management.endpoint.configprops')
export class ConfigPropsEndpointProperties extends ValuesProperties {}

/** Gives the function that turns a value which the environment has masked into what an endpoint may show. */
export function valueFilter(
  context: ApplicationContext,
  { showValues }: ValuesProperties,
): (value: unknown) => unknown {
  if (showValues !== 'always') return (value) => (value === undefined || value === null ? value : MASK);
  const secrets = new SecretFilter(context);
  return (value) => secrets.value(value);
}
