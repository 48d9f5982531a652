import { AutoConfiguration, ConditionalOnWebApplication } from '@vernal/autoconfigure';
import { Configuration, EnableConfigurationProperties } from '@vernal/boot';
import { ControllerChecks } from './controllers/controller-checks.js';
import { ControllerRoutes } from './dispatch/controller-routes.js';
import { OpenApiCheck } from './openapi/openapi-check.js';
import { OpenApiRoutes } from './openapi/openapi-routes.js';
import { RestProperties } from './rest-properties.js';

@Configuration({ imports: [ControllerRoutes, OpenApiCheck, OpenApiRoutes] })
@ConditionalOnWebApplication()
class RestRoutesConfiguration {}

/** Checks the controllers, and serves them on whichever web stack runs. */
@AutoConfiguration({ imports: [ControllerChecks, RestRoutesConfiguration] })
@EnableConfigurationProperties(RestProperties)
export class RestAutoConfiguration {}
