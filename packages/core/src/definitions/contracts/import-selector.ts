import type { Logger } from '../../support/diagnostics/logger.js';
import type { StartupWarnings } from '../../support/diagnostics/startup-warnings.js';
import type { Environment } from '../../environment/environment.js';
import type { Class, Token } from '../../support/token.js';

/** What an {@link ImportSelector} can look at. */
export interface ImportContext {
  readonly environment: Environment;
  /** The class whose `imports` lists the selector; the first, if several do. */
  readonly importer: Class | undefined;
  /** The classes taken in so far, without those that a condition has already switched off. */
  readonly classes: readonly Class[];
  /** Classes that were registered or imported by hand but wait for this selector, as auto-configurations do. */
  readonly requested: readonly Class[];
  /** Says why a class is left out, so that an error about a bean which it would have provided can quote the reason. */
  decline(type: Class, reason: string, remedy?: string): void;
  /** The context's own logger. */
  readonly logger: Logger;
  /** The context's start-up warnings. */
  readonly warnings: StartupWarnings;
  /** The value that was given to `registerInstance` for a token, if any. */
  getInstance<T>(token: Token<T>): T | undefined;
}

/** Chooses classes for a configuration to import. List it, or its class, in `imports`. */
export interface ImportSelector {
  /** Waits until the application's own classes are known. Their defaults then win over those that it imports. */
  readonly deferred?: boolean;
  /** Gives the classes, and further selectors, to import. */
  selectImports(context: ImportContext): readonly Importable[] | Promise<readonly Importable[]>;
}

/** An entry of `imports`: any class, or a selector. */
export type Importable = Class | ImportSelector;
