import { HealthEndpointProperties, HealthRoutes, type HttpRoute } from '@vernal/autoconfigure/web';
import { HealthChecker } from '@vernal/autoconfigure';
import { ApplicationContext, Inject, EnableConfigurationProperties, optional, value } from '@vernal/boot';
import { Endpoint, type EndpointRequest, EndpointResponse, ReadOperation } from '../endpoint/endpoint.js';
import { SecretFilter } from '../endpoint/secret-filter.js';

/** Takes the place of a web stack's own health routes, so that health is served with the other endpoints. */
@Endpoint('health', {
  inject: [optional(HealthChecker), HealthEndpointProperties, value('${management.endpoints.web.base-path:/actuator}')],
})
@EnableConfigurationProperties(HealthEndpointProperties)
export class HealthEndpoint extends HealthRoutes {
  @Inject(ApplicationContext) private readonly context!: ApplicationContext;

  override routes(): HttpRoute[] {
    return [];
  }

  @ReadOperation()
  @ReadOperation('/*')
  async read({ params }: EndpointRequest): Promise<EndpointResponse> {
    const { status, headers, body } = await this.answer(params['*']);
    return new EndpointResponse(status, this.#withoutSecrets(body), headers['content-type']);
  }

  /** A probe's answer has no details, and is not read. */
  #withoutSecrets(json: string): string {
    if (!json.includes('"details":')) return json;
    const secrets = new SecretFilter(this.context);
    return JSON.stringify(JSON.parse(json), (_, it: unknown) => (typeof it === 'string' ? secrets.text(it) : it));
  }
}
