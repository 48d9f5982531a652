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
import type { ContextInternals } from './context-internals.js';

/** The {@link BeanFactory} of a context. */
export class DefaultBeanFactory implements BeanFactory {
  readonly #parts: ContextInternals;

  constructor(parts: ContextInternals) {
    this.#parts = parts;
  }

  get switchedOffDefinitions(): BeanDefinition[] {
    return this.#parts.collector.switchedOff.map(({ definition }) => definition);
  }

  get conditionEvaluations(): ConditionEvaluation[] {
    return this.#parts.collector.evaluations;
  }

  get warnings(): StartupWarnings {
    return this.#parts.settings.warnings;
  }

  register(...classes: Importable[]): void {
    const { pending } = this.#changing.collector;
    classes.forEach((type) => pending.push(type));
  }

  registerInstance<T>(key: Token<T> | string, value: T, options?: BeanOptions): BeanDefinition {
    const definition = defineFor(key, { kind: 'instance', value }, options);
    this.#changing.registry.add(definition);
    return definition;
  }

  registerFactory(key: Token | string, create: (...args: never) => unknown, options?: BeanOptions): BeanDefinition {
    return this.#add(defineFor(key, { kind: 'factory', create: create }, options));
  }

  registerBeanDefinition(type: Class, options?: BeanOptions): BeanDefinition {
    return this.#add(defineClass(type, options));
  }

  override<T>(key: Token<T> | string, replacement: BeanReplacement<T>): void {
    this.#changing.collector.overrides.push({ key, replacement });
  }

  removeBeanDefinition(target: BeanDefinition | Token | string): void {
    const { registry, choose } = this.#changing;
    if (!isToken(target) && typeof target !== 'string') return registry.remove(target);
    const found = registry.findLocal(target);
    for (const definition of found.length > 0 ? found : [choose(target)]) registry.remove(definition);
  }

  getBeanDefinitions(key?: Token | string): BeanDefinition[] {
    const { registry } = this.#parts;
    return [...(key === undefined ? registry.definitions : registry.findLocal(key))];
  }

  getBeanDefinition(key: Token | string): BeanDefinition {
    return this.#parts.choose(key);
  }

  getBeanDefinitionNames(): string[] {
    return this.getBeanDefinitions().map(({ name }) => name);
  }

  containsBeanDefinition(key: Token | string): boolean {
    return this.#parts.registry.findLocal(key).length > 0;
  }

  registerScope(name: string, scope?: Scope): void {
    this.#changing.scopes.register(name, scope);
  }

  addBeanPostProcessor(processor: BeanPostProcessor): void {
    const { creator } = this.#changing;
    creator.processors = [...creator.processors, processor];
  }

  get #changing(): ContextInternals {
    if (!this.#parts.isFrozen) return this.#parts;
    throw new ContextStateError('Definitions cannot change once refresh() has run the factory post-processors.');
  }

  #add(definition: BeanDefinition): BeanDefinition {
    const definitions = withProduct(definition);
    for (const each of definitions) this.#changing.registry.add(each);
    return definitions.at(-1)!;
  }
}
