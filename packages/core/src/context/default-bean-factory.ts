import type { AnnotationKey, AnnotationUse } from '../definitions/annotations/annotation.js';
import type { Importable } from '../definitions/contracts/import-selector.js';
import type { ConditionEvaluation } from '../definitions/conditions/condition.js';
import type { BeanDefinition, BeanOptions } from '../definitions/bean-definition.js';
import type { BeanFactory, BeanReplacement } from '../definitions/bean-factory.js';
import type { BeanPostProcessor } from '../definitions/callbacks.js';
import { defineClass, defineFor, withProduct } from '../definitions/define.js';
import { ContextStateError } from '../definitions/errors/runtime-errors.js';
import type { Scope } from '../definitions/contracts/scope.js';
import type { StartupWarnings } from '../support/diagnostics/startup-warnings.js';
import { type Class, isToken, type Token } from '../support/token.js';
import type { ContextSettings } from './context-settings.js';
import type { Registry } from '../definitions/registry.js';
import type { Collector } from '../collect/collector.js';
import type { ScopeRegistry } from '../create/scopes/scope-registry.js';
import type { BeanCreator } from '../create/bean-creator.js';

/** The components of a context that its bean factory reads and changes. */
export interface BeanFactoryInputs {
  readonly settings: ContextSettings;
  readonly registry: Registry;
  readonly collector: Collector;
  readonly scopes: ScopeRegistry;
  readonly creator: BeanCreator;
  readonly selectDefinition: (key: Token | string) => BeanDefinition;
}

/** The {@link BeanFactory} of a context. */
export class DefaultBeanFactory implements BeanFactory {
  /** Set once definitions can no longer change. */
  isFrozen = false;
  /** What `addProblem` was given. */
  readonly problems: Error[] = [];
  readonly #inputs: BeanFactoryInputs;

  constructor(inputs: BeanFactoryInputs) {
    this.#inputs = inputs;
  }

  get switchedOffDefinitions(): BeanDefinition[] {
    return this.#inputs.collector.switchedOff.map(({ definition }) => definition);
  }

  get conditionEvaluations(): ConditionEvaluation[] {
    return this.#inputs.collector.evaluations;
  }

  get warnings(): StartupWarnings {
    return this.#inputs.settings.warnings;
  }

  register(...classes: Importable[]): void {
    const { pending } = this.#modifiable.collector;
    classes.forEach((type) => pending.push(type));
  }

  registerInstance<T>(key: Token<T> | string, value: T, options?: BeanOptions): BeanDefinition {
    const definition = defineFor(key, { kind: 'instance', value }, options);
    this.#modifiable.registry.add(definition);
    return definition;
  }

  registerFactory(key: Token | string, create: (...args: never) => unknown, options?: BeanOptions): BeanDefinition {
    return this.#add(defineFor(key, { kind: 'factory', create }, options));
  }

  registerBeanDefinition(type: Class, options?: BeanOptions): BeanDefinition {
    return this.#add(defineClass(type, options));
  }

  override<T>(key: Token<T> | string, replacement: BeanReplacement<T>): void {
    this.#modifiable.collector.overrides.push({ key, replacement });
  }

  removeBeanDefinition(target: BeanDefinition | Token | string): void {
    const { registry, selectDefinition } = this.#modifiable;
    if (!isToken(target) && typeof target !== 'string') return registry.remove(target);
    const found = registry.findLocal(target);
    for (const definition of found.length > 0 ? found : [selectDefinition(target)]) registry.remove(definition);
  }

  getBeanDefinitions(key?: Token | string): BeanDefinition[] {
    const { registry } = this.#inputs;
    return [...(key === undefined ? registry.definitions : registry.findLocal(key))];
  }

  getBeanDefinition(key: Token | string): BeanDefinition {
    return this.#inputs.selectDefinition(key);
  }

  getBeanDefinitionNames(): string[] {
    return this.getBeanDefinitions().map(({ name }) => name);
  }

  containsBeanDefinition(key: Token | string): boolean {
    return this.#inputs.registry.findLocal(key).length > 0;
  }

  findAnnotated<Options>(annotation: AnnotationKey<Options>): AnnotationUse<Options>[] {
    return this.#inputs.creator.annotations.find(annotation);
  }

  addProblem(problem: Error): void {
    if (this.isFrozen) {
      throw new ContextStateError('A problem must be added before the beans are planned.', { cause: problem });
    }
    this.problems.push(problem);
  }

  registerScope(name: string, scope?: Scope): void {
    this.#modifiable.scopes.register(name, scope);
  }

  addBeanPostProcessor(processor: BeanPostProcessor): void {
    const { creator } = this.#modifiable;
    creator.processors = [...creator.processors, processor];
  }

  get #modifiable(): BeanFactoryInputs {
    if (!this.isFrozen) return this.#inputs;
    throw new ContextStateError('Definitions cannot change once refresh() has run the factory post-processors.');
  }

  #add(definition: BeanDefinition): BeanDefinition {
    const definitions = withProduct(definition);
    for (const each of definitions) this.#modifiable.registry.add(each);
    return definitions.at(-1)!;
  }
}
