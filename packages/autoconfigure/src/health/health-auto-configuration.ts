import { all, Bean } from '@vernal/boot';
import { ConditionalOnMissingBean } from '../conditions/on-bean.js';
import { AutoConfiguration } from '../selection/decorators.js';
import { HealthChecker } from './health-checker.js';
import { HealthIndicator } from './health-indicator.js';

/** Supplies the {@link HealthChecker}, which is built only if something asks for it. */
@AutoConfiguration({ lazy: true })
export class HealthAutoConfiguration {
  @Bean(HealthChecker, { inject: [all(HealthIndicator)], lazy: true })
  @ConditionalOnMissingBean()
  healthChecker(indicators: HealthIndicator[]): HealthChecker {
    return new HealthChecker(indicators);
  }
}
