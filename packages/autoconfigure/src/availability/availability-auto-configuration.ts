import { ApplicationContext, Bean, LivenessState, ReadinessState } from '@vernal/boot';
import { ConditionalOnMissingBean } from '../conditions/on-bean.js';
import { HealthIndicator } from '../health/health-indicator.js';
import { AutoConfiguration } from '../selection/decorators.js';
import { ApplicationAvailability } from './application-availability.js';

/** Tracks liveness and readiness, and reports them as the health indicators `livenessState` and `readinessState`. */
@AutoConfiguration()
export class AvailabilityAutoConfiguration {
  /** @internal */
  @Bean(ApplicationAvailability, { inject: [ApplicationContext] })
  @ConditionalOnMissingBean({ search: 'current' })
  applicationAvailability(context: ApplicationContext): ApplicationAvailability {
    return new ApplicationAvailability(context);
  }

  /** @internal */
  @Bean(HealthIndicator, { inject: [ApplicationAvailability], lazy: true })
  @ConditionalOnMissingBean('livenessStateHealthIndicator', { search: 'current' })
  livenessStateHealthIndicator(availability: ApplicationAvailability): HealthIndicator {
    return {
      name: 'livenessState',
      health: () => ({ status: availability.livenessState === LivenessState.CORRECT ? 'UP' : 'DOWN' }),
    };
  }

  /** @internal */
  @Bean(HealthIndicator, { inject: [ApplicationAvailability], lazy: true })
  @ConditionalOnMissingBean('readinessStateHealthIndicator', { search: 'current' })
  readinessStateHealthIndicator(availability: ApplicationAvailability): HealthIndicator {
    return {
      name: 'readinessState',
      health: () => ({
        status: availability.readinessState === ReadinessState.ACCEPTING_TRAFFIC ? 'UP' : 'OUT_OF_SERVICE',
      }),
    };
  }
}
