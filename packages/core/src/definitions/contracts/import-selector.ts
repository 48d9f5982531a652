import type { Logger } from '../../support/diagnostics/logger.js';
import type { StartupWarnings } from '../../support/diagnostics/startup-warnings.js';
import type { Environment } from '../../environment/environment.js';
import type { Class, Token } from '../../support/token.js';

/** What is available to an {@link ImportSelector}. */
export interface ImportContext {
  readonly environment: Environment;
  /** The class whose `imports` lists the selector; the first, if several do. */
  readonly importer: Class | undefined;
  /** The classes found so far, without those that a condition has already switched off. */
  readonly classes: readonly Class[];
  /**
   * Classes that were registered or imported explicitly but that this selector decides on, such as auto-configurations.
   */
  readonly requested: readonly Class[];
  /** Records why a class is not imported, so that the error for a missing bean can give the reason. */
  decline(type: Class, reason: string, remedy?: string): void;
  /** The context's own logger. */
  readonly logger: Logger;
  /** The context's start-up warnings. */
  readonly warnings: StartupWarnings;
  /** The value that was given to `registerInstance` for a token, if any. */
  getInstance<T>(token: Token<T>): T | undefined;
}

/** The {@link ImportContext} with what only Vernal's own selectors use. */
export interface InternalImportContext extends ImportContext {
  /** Reports that two selected classes are ordered only by names that a minifier has changed. */
  reportMinifiedOrder(a: Class, b: Class): void;
}

/** Chooses classes for a configuration to import. List it, or its class, in `imports`. */
export interface ImportSelector {
  /**
   * Runs after the application's own classes are known. Their defaults then take precedence over those that it imports.
   */
  readonly deferred?: boolean;
  /** Returns the classes, and further selectors, to import. */
  selectImports(context: ImportContext): readonly Importable[] | Promise<readonly Importable[]>;
}

/** An entry of `imports`: any class, or a selector. */
export type Importable = Class | ImportSelector;
