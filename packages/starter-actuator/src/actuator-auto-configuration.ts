import { AutoConfiguration, WebApplicationType } from '@vernal/autoconfigure';
import { HealthRoutes, type HttpRoute, RouteProvider } from '@vernal/autoconfigure/web';
import {
  ApplicationContext,
  type BeanFactory,
  type BeanFactoryPostProcessor,
  Component,
  EnableConfigurationProperties,
  optional,
  UsageError,
} from '@vernal/boot';
import { ACTUATOR, EndpointAnnotation } from './endpoint/endpoint.js';
import { EndpointsProperties, EXCLUDE, INCLUDE, listedIn } from './endpoint/exposure.js';
import { BeansEndpoint } from './endpoints/container/beans-endpoint.js';
import { ConditionsEndpoint } from './endpoints/container/conditions-endpoint.js';
import { StartupEndpoint } from './endpoints/container/startup-endpoint.js';
import { HealthEndpoint } from './endpoints/health-endpoint.js';
import { LoggersEndpoint } from './endpoints/loggers-endpoint.js';
import { MappingsEndpoint } from './endpoints/mappings-endpoint.js';
import { MetricsEndpoint, PrometheusEndpoint } from './endpoints/metrics-endpoints.js';
import { ScheduledTasksEndpoint } from './endpoints/scheduled-tasks-endpoint.js';
import { ConfigPropsEndpoint } from './endpoints/settings/configprops-endpoint.js';
import { EnvEndpoint } from './endpoints/settings/env-endpoint.js';
import { InfoEndpoint } from './endpoints/settings/info-endpoint.js';
import { EndpointRoutes } from './http/endpoint-routes.js';
import { ConditionalOnPlacement, ManagementServerProperties, placementOf } from './http/management-port.js';
import { ManagementServer, ManagementServerLifecycle } from './http/management-server.js';

/** Vernal's own endpoints by their ids. */
const ENDPOINTS = {
  beans: BeansEndpoint,
  conditions: ConditionsEndpoint,
  configprops: ConfigPropsEndpoint,
  env: EnvEndpoint,
  health: HealthEndpoint,
  info: InfoEndpoint,
  loggers: LoggersEndpoint,
  mappings: MappingsEndpoint,
  metrics: MetricsEndpoint,
  prometheus: PrometheusEndpoint,
  scheduledtasks: ScheduledTasksEndpoint,
  startup: StartupEndpoint,
};

/** Serves the endpoints on whichever web stack runs. */
@Component({ inject: [EndpointRoutes] })
@ConditionalOnPlacement('main')
class MainPortRoutes extends RouteProvider {
  constructor(private readonly endpoints: EndpointRoutes) {
    super();
  }

  routes(): HttpRoute[] {
    return this.endpoints.create();
  }
}

/** Removes the web stack's own health routes, and reports the settings that would have no effect. */
@Component({ inject: [ApplicationContext, optional(WebApplicationType)], provides: [ACTUATOR] })
class ActuatorSetup implements BeanFactoryPostProcessor {
  constructor(
    private readonly context: ApplicationContext,
    private readonly webType: WebApplicationType | undefined,
  ) {}

  postProcessBeanFactory(beanFactory: BeanFactory): void {
    for (const definition of beanFactory.getBeanDefinitions(HealthRoutes)) {
      if (definition.type === HealthRoutes) beanFactory.removeBeanDefinition(definition);
    }
    this.#checkIds(beanFactory);
    this.#checkPlacement(beanFactory);
  }

  #checkIds(beanFactory: BeanFactory): void {
    const own = beanFactory.findAnnotated(EndpointAnnotation).map(({ options }) => options.id);
    const ids = [...new Set([...Object.keys(ENDPOINTS), ...own])].sort();
    for (const key of [INCLUDE, EXCLUDE]) {
      for (const id of listedIn(this.context.environment, key)) {
        if (id === '*' || id === '' || ids.includes(id)) continue;
        const message = `${key} lists "${id}", which is no endpoint.`;
        beanFactory.warnings.add({ code: 'UNKNOWN_ENDPOINT', message, fix: `Use one of ${ids.join(', ')}.` });
      }
    }
  }

  #checkPlacement(beanFactory: BeanFactory): void {
    const { environment } = this.context;
    const placement = placementOf(environment, this.webType?.stack !== undefined);
    if (placement === 'main' && environment.getProperty('management.server.address')) {
      const message =
        'management.server.address is set, but the endpoints are on the main port, whose address is another.';
      beanFactory.addProblem(new UsageError(`${message} Set management.server.port to a port of its own.`));
    }
    const [tls] = environment.explain('management.server.ssl');
    if (tls && environment.getProperty('management.server.ssl.enabled', Boolean) !== false) {
      beanFactory.addProblem(
        new UsageError(`${tls.key} is set, but the management port serves only plain HTTP. Remove it.`),
      );
    }
    const hasNoPort = this.webType?.installed.length === 0 && !environment.containsProperty('management.server.port');
    if (hasNoPort && listedIn(environment, INCLUDE).length > 0) {
      const message = `${INCLUDE} is set, but no port serves the endpoints.`;
      beanFactory.warnings.add({ code: 'UNSERVED_ENDPOINTS', message, fix: 'Set management.server.port.' });
    }
  }
}

/** Serves the exposed endpoints on the web stack, or on a port of their own. */
@AutoConfiguration({
  imports: [
    ActuatorSetup,
    ...Object.values(ENDPOINTS),
    EndpointRoutes,
    MainPortRoutes,
    ManagementServer,
    ManagementServerLifecycle,
  ],
})
@EnableConfigurationProperties(EndpointsProperties, ManagementServerProperties)
export class ActuatorAutoConfiguration {}
