import type { AnnotationKey, AnnotationUse } from './annotations/annotation.js';
import type { Importable } from './contracts/import-selector.js';
import type { ConditionEvaluation } from './conditions/condition.js';
import type { Scope } from './contracts/scope.js';
import type { Dependency, ResolvedAll } from './dependency.js';
import type { StartupWarnings } from '../support/diagnostics/startup-warnings.js';
import type { Class, Token } from '../support/token.js';
import type { BeanDefinition, BeanOptions } from './bean-definition.js';
import type { BeanPostProcessor } from './callbacks.js';

/** The replacement of an overridden bean: a value, or a class for the container to build. */
export type BeanReplacement<T = unknown> = { readonly useValue: T } | { readonly useClass: Class<T> };

/**
 * A context's definitions. They can change until the factory post-processors have run, and can be read at any time.
 * Registered classes appear here once `refresh()` has evaluated their conditions.
 */
export interface BeanFactory {
  /** Adds classes, as `context.register` does: with their conditions, imports and `@Bean` methods. */
  register(...classes: Importable[]): void;
  /** Adds a value that already exists. The container neither initialises nor destroys it. */
  registerInstance<T>(key: Token<T> | string, value: T, options?: BeanOptions): BeanDefinition;
  /** Adds a bean that a function makes, sync or async, as a `@Bean` method would. */
  registerFactory<T, const D extends readonly Dependency[] = []>(
    key: Token<T> | string,
    create: (...dependencies: ResolvedAll<D>) => T | Promise<T>,
    options?: Omit<BeanOptions, 'inject'> & { inject?: D },
  ): BeanDefinition;
  /** Adds one more bean of a class, with options on top of its own. Its conditions and `@Bean` methods are left out. */
  registerBeanDefinition(type: Class, options?: BeanOptions): BeanDefinition;
  /**
   * Before `refresh()`, replaces the beans of a token or name under every token that they provide. Conditions see the
   * replacement, and the originals are never built. An override that matches nothing fails the start.
   */
  override<T>(key: Token<T> | string, replacement: BeanReplacement<T>): void;
  /** Removes a definition, or all of a token or name, along with their `@Bean` methods. */
  removeBeanDefinition(definition: BeanDefinition | Token | string): void;

  /** This context's definitions in registration order: all, or those of a token or name. */
  getBeanDefinitions(key?: Token | string): BeanDefinition[];
  /** The one definition that `getBean` would choose. */
  getBeanDefinition(key: Token | string): BeanDefinition;
  /** The names of this context's definitions, in registration order. */
  getBeanDefinitionNames(): string[];
  /** Whether this context itself has a definition of a token or name. */
  containsBeanDefinition(key: Token | string): boolean;
  /** Every use of an annotation on this context's own beans, in registration order. It builds no bean. */
  findAnnotated<Options>(annotation: AnnotationKey<Options>): AnnotationUse<Options>[];
  /** Makes the start fail, and lists this error in its report beside the container's own. */
  addProblem(problem: Error): void;
  /** The definitions that conditions and profiles switched off, including what those classes declare and import. */
  readonly switchedOffDefinitions: readonly BeanDefinition[];
  /** The outcome of every condition except `@Profile`. */
  readonly conditionEvaluations: readonly ConditionEvaluation[];
  /** The context's start-up warnings. A post-processor adds its own here. */
  readonly warnings: StartupWarnings;

  /** Adds a scope. With no {@link Scope} given it works like `request`: it opens with `runInScope`. */
  registerScope(name: string, scope?: Scope): void;
  /** Adds a bean post-processor, which runs before those that are beans. */
  addBeanPostProcessor(processor: BeanPostProcessor): void;
}
