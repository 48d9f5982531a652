import { all, Bean, EnableConfigurationProperties, optional } from '@vernal/boot';
import { ConditionalOnMissingBean } from '../conditions/on-bean.js';
import { AutoConfiguration } from '../selection/decorators.js';
import { HealthChecker, type HealthGroup } from './health-checker.js';
import { HealthIndicator } from './health-indicator.js';
import { HealthProperties } from './health-properties.js';

/** Supplies the {@link HealthChecker}, which is created on first use. */
@AutoConfiguration({ lazy: true })
@EnableConfigurationProperties(HealthProperties)
export class HealthAutoConfiguration {
  /** @internal */
  @Bean(HealthChecker, { inject: [all(HealthIndicator), optional(HealthProperties)], lazy: true })
  @ConditionalOnMissingBean({ search: 'current' })
  healthChecker(indicators: HealthIndicator[], properties = new HealthProperties()): HealthChecker {
    const groups = new Map<string, HealthGroup>();
    for (const probe of properties.probes.enabled ? ['liveness', 'readiness'] : []) {
      groups.set(probe, { include: indicators.map(({ name }) => name).filter((name) => name === `${probe}State`) });
    }
    for (const [name, { include, exclude, status }] of Object.entries(properties.group)) {
      groups.set(name, { include: include ?? groups.get(name)?.include, exclude, statusOrder: status.order });
    }
    const { timeout, status } = properties;
    return new HealthChecker(indicators, { timeout, statusOrder: status.order, groups: Object.fromEntries(groups) });
  }
}
