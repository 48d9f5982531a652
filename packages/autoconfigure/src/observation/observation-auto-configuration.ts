import { all, Bean, Logger } from '@vernal/boot';
import { ConditionalOnMissingBean } from '../conditions/on-bean.js';
import { AutoConfiguration } from '../selection/decorators.js';
import { ObservationHandler } from './observation-handler.js';
import { Observations } from './observations.js';
import { ObservedInterceptor } from './observed.js';

/** Supplies {@link Observations} and the interceptor of `@Observed`. Both are created on first use. */
@AutoConfiguration({ lazy: true, imports: [ObservedInterceptor] })
export class ObservationAutoConfiguration {
  /** @internal The handlers are dependencies, so they start before whatever reports to them, and stop after it. */
  @Bean(Observations, { inject: [all(ObservationHandler), Logger], lazy: true })
  @ConditionalOnMissingBean({ search: 'current' })
  observations(handlers: ObservationHandler[], logger: Logger): Observations {
    return new Observations(handlers, logger);
  }
}
