import { type ClassOrMethodAnnotation, type InjectionToken, token } from '@vernal/core';
import { defineDecorator, isClassDecoratorCall, markDiscoverable, requireBean, withOptionalParentheses } from '@vernal/core/internal';
import type { ApplicationArguments } from '../../config/application-arguments.js';

/** A bean that is called once the application has started, and before it counts as ready. */
export interface ApplicationRunner {
  /** A promise is awaited before the next runner is called. `signal` aborts when the context begins to close. */
  run(args: ApplicationArguments, signal?: AbortSignal): unknown;
}

/** The token of every `@Runner` bean. */
export const ApplicationRunner: InjectionToken<ApplicationRunner> = token('ApplicationRunner');

/** Declares a bean whose `run(args, signal)` is called once the application has started. `@Order` sorts runners. */
export const Runner = withOptionalParentheses(
  () =>
    defineDecorator('Runner', ['class', 'method'], (site, decorator) => {
      // A runner is always needed during the start, so it stays eager under lazy initialization.
      site.declaration.declareBean({ provides: [ApplicationRunner], lazy: site.declaration.bean?.lazy ?? false });
      if (site.kind === 'class') markDiscoverable(site, decorator);
      else requireBean(site, 'Runner', decorator, { needsRegistration: true });
    }),
  isClassDecoratorCall,
) as ClassOrMethodAnnotation<ApplicationRunner> & (() => ClassOrMethodAnnotation<ApplicationRunner>);
