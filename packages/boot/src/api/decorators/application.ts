import type { Class, ComponentDecorator, ConfigurationOptions, ScanOptions } from '@vernal/core';
import { componentDecorator, declarationOf, isClassDecoratorCall, withOptionalParentheses } from '@vernal/core/internal';

/** The options of `@Application`. */
export interface ApplicationOptions extends Omit<ConfigurationOptions, 'scan'> {
  /** What to scan. The default is the folder of this class's file; `false` scans nothing. */
  scan?: boolean | ScanOptions;
  /** Auto-configurations to leave out, as classes or by name. */
  exclude?: Class | string | readonly (Class | string)[];
}

/** The options that `@Application` adds to those of a configuration. */
export interface ApplicationMetadata {
  readonly scan: ScanOptions | undefined;
  readonly exclude: readonly (Class | string)[];
}

const APPLICATION = Symbol('Application');

/** The options of `@Application`, if it is on exactly this class. */
export function applicationOptionsOf(type: Class): ApplicationMetadata | undefined {
  return declarationOf(type)?.annotations?.get(APPLICATION) as ApplicationMetadata | undefined;
}

/** Declares the main class: a configuration that scans its own file's folder and switches auto-configuration on. */
export const Application = withOptionalParentheses(({ scan = true, exclude = [], ...options }: ApplicationOptions = {}) => {
  const metadata: ApplicationMetadata = { scan: scan === true ? {} : scan || undefined, exclude: [exclude].flat() };
  return componentDecorator('Application', options, ({ declaration }) => {
    declaration.annotate(APPLICATION, metadata);
  });
}, isClassDecoratorCall) as ComponentDecorator<ApplicationOptions>;
