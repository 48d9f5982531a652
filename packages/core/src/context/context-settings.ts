import type { CreationSettings } from '../create/creation-settings.js';

/** The options of a context with their defaults filled in. `ContextOptions` describes each. */
export interface ContextSettings extends CreationSettings {
  /** If absent, the property `vernal.main.allow-circular-references` decides. */
  readonly allowCircularReferences: boolean | undefined;
  readonly allowBeanDefinitionOverriding: boolean;
  readonly lazyInitialization: boolean;
  readonly gracePeriod: number;
  readonly startupTimeout: number;
  readonly slowStartInterval: number;
  readonly timeSpent: (() => number) | undefined;
  readonly afterPlanning: (() => void) | undefined;
}

/** The stage of a context's life. It never returns to an earlier one. */
export type ContextState = 'new' | 'starting' | 'running' | 'closing' | 'closed';
