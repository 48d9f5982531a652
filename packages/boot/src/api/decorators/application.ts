import type { Class, ComponentDecorator, ConfigurationOptions, ScanOptions } from '@vernal/core';
import { componentDecorator, declarationOf, isClassDecoratorCall, withOptionalParentheses } from '@vernal/core/internal';

/** The options of `@Application`. */
export interface ApplicationOptions extends Omit<ConfigurationOptions, 'scan'> {
  /** What to scan. The default is the folder of this class's file; `false` scans nothing. */
  scan?: boolean | ScanOptions;
  /** Auto-configurations to leave out, as classes or by name. */
  exclude?: Class | string | readonly (Class | string)[];
}

/** What `@Application` says beyond being a configuration. */
export interface ApplicationFacts {
  readonly scan: ScanOptions | undefined;
  readonly exclude: readonly (Class | string)[];
}

const FACTS = Symbol('Application');

/** What `@Application` says about exactly this class, if it is on it. */
export function applicationOptionsOf(type: Class): ApplicationFacts | undefined {
  return declarationOf(type)?.annotations?.get(FACTS) as ApplicationFacts | undefined;
}

/** Declares the main class: a configuration that scans its own file's folder and switches auto-configuration on. */
export const Application = withOptionalParentheses(({ scan = true, exclude = [], ...options }: ApplicationOptions = {}) => {
  const facts: ApplicationFacts = { scan: scan === true ? {} : scan || undefined, exclude: [exclude].flat() };
  return componentDecorator('Application', options, ({ declaration }) => {
    declaration.annotate(FACTS, facts);
  });
}, isClassDecoratorCall) as ComponentDecorator<ApplicationOptions>;
