import { type BeanFactoryPostProcessor, Component, Environment } from '@vernal/boot';
import { parseUrl } from './parse-url.js';
import { findUrl } from './url-setting.js';

/** Refuses a malformed URL before any ordinary bean is built, so that `vernal check` reports it too. */
@Component({ inject: [Environment] })
export class PostgresUrlCheck implements BeanFactoryPostProcessor {
  constructor(private readonly environment: Environment) {}

  postProcessBeanFactory(): void {
    const setting = findUrl(this.environment);
    if (setting) parseUrl(setting, this.environment.getOrigin(setting.key));
  }
}
