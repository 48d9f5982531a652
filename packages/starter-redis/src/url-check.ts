import { type BeanFactoryPostProcessor, Component, Environment } from '@vernal/boot';
import { findServer } from './client-options.js';

/** Refuses a malformed URL before any ordinary bean is built, which is as far as `vernal check` goes. */
@Component({ inject: [Environment] })
export class RedisUrlCheck implements BeanFactoryPostProcessor {
  constructor(private readonly environment: Environment) {}

  postProcessBeanFactory(): void {
    findServer(this.environment);
  }
}
