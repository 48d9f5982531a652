import { ConditionalOnProperty } from '@vernal/autoconfigure';
import { ApplicationContext, type BeanFactoryPostProcessor, Component } from '@vernal/boot';
import { OpenApiGenerator } from './document.js';

/** Describes the schemas once before any bean is built, so that `vernal check` shows the warnings about them. */
@Component({ inject: [ApplicationContext] })
@ConditionalOnProperty('vernal.rest.openapi.enabled')
export class OpenApiCheck implements BeanFactoryPostProcessor {
  constructor(private readonly context: ApplicationContext) {}

  postProcessBeanFactory(): void {
    try {
      new OpenApiGenerator().generate(this.context);
    } catch {
      // A wrong route, guard or setting is the cause, and the start's report names that.
    }
  }
}
