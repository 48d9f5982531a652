import { HealthEndpointProperties, HealthRoutes, type HttpRoute } from '@vernal/autoconfigure/web';
import { HealthChecker } from '@vernal/autoconfigure';
import { EnableConfigurationProperties, optional, value } from '@vernal/boot';
import { Endpoint, type EndpointRequest, EndpointResponse, ReadOperation } from '../endpoint/endpoint.js';

/** Takes the place of a web stack's own health routes, so that health is served with the other endpoints. */
@Endpoint('health', {
  inject: [optional(HealthChecker), HealthEndpointProperties, value('${management.endpoints.web.base-path:/actuator}')],
})
@EnableConfigurationProperties(HealthEndpointProperties)
export class HealthEndpoint extends HealthRoutes {
  override routes(): HttpRoute[] {
    return [];
  }

  @ReadOperation()
  @ReadOperation('/*')
  async read({ params }: EndpointRequest): Promise<EndpointResponse> {
    const { status, headers, body } = await this.answer(params['*']);
    return new EndpointResponse(status, body, headers['content-type']);
  }
}
