import { type Class, prototypeOf, type Token } from '../support/token.js';
import type { BeanFactory } from './bean-factory.js';

/** A bean that adds definitions, after conditions are evaluated and before any {@link BeanFactoryPostProcessor}. */
export interface BeanDefinitionRegistryPostProcessor {
  /** May be async. Post-processors that it registers are run too. */
  postProcessBeanDefinitionRegistry(beanFactory: BeanFactory): unknown;
}

/** A bean that lists, adds, changes or removes definitions before dependencies are resolved. */
export interface BeanFactoryPostProcessor {
  /** May be async. */
  postProcessBeanFactory(beanFactory: BeanFactory): unknown;
}

/**
 * A bean that is called during the creation of every other bean. Each method may be async; `undefined` changes nothing.
 */
export interface BeanPostProcessor {
  /** A result is used as the bean, which is then not built, initialised or destroyed. */
  postProcessBeforeInstantiation?(type: Token | undefined, name: string): unknown;
  /** Runs before the init hooks. A result replaces the bean; `null` keeps it and skips later post-processors. */
  postProcessBeforeInitialization?(bean: unknown, name: string): unknown;
  /** Runs after the init hooks, with the same choice of results. Destroy hooks still get the original. */
  postProcessAfterInitialization?(bean: unknown, name: string): unknown;
}

/** A bean that receives its own name. */
export interface BeanNameAware {
  /** Called after fields are set and before any init hook. */
  setBeanName(name: string): void;
}

/** A bean with an init hook that needs no decorator. */
export interface InitializingBean {
  /** Called after `@PostConstruct` methods. May be async. */
  afterPropertiesSet(): unknown;
}

/** A singleton that is called once all other singletons exist. */
export interface SmartInitializingSingleton {
  /** Called before lifecycle beans start. May be async. */
  afterSingletonsInstantiated(): unknown;
}

/** A bean that creates another object. Its name and `provides` refer to that object, and `&name` to the factory. */
export abstract class FactoryBean<T = unknown> {
  /** The token of the object. It is called before the factory exists, so it must not use the factory's fields. */
  abstract getObjectType(): Token<T>;

  /** Makes the object. The container neither initialises nor destroys it. */
  abstract getObject(): T | Promise<T>;

  /** Whether one object is shared. Like `getObjectType`, it is called before the factory exists. */
  isSingleton(): boolean {
    return true;
  }
}

/** Whether an object has any member that the container would look at while it initialises a bean. */
export function hasAnyCallback(bean: object): boolean {
  return (
    'setBeanName' in bean ||
    'setApplicationContext' in bean ||
    'afterPropertiesSet' in bean ||
    Symbol.dispose in bean ||
    Symbol.asyncDispose in bean ||
    'postProcessBeanDefinitionRegistry' in bean ||
    'postProcessBeanFactory' in bean ||
    'postProcessBeforeInstantiation' in bean ||
    'postProcessBeforeInitialization' in bean ||
    'postProcessAfterInitialization' in bean ||
    bean instanceof FactoryBean
  );
}

/** Whether a value has any method of a {@link BeanPostProcessor}. */
export function isBeanPostProcessor(value: unknown): boolean {
  return (
    hasMethod(value, 'postProcessBeforeInstantiation') ||
    hasMethod(value, 'postProcessBeforeInitialization') ||
    hasMethod(value, 'postProcessAfterInitialization')
  );
}

/** Whether a value has a method of this name. The `in` check excludes mocks that return a function for any name. */
export function hasMethod<K extends PropertyKey>(
  value: unknown,
  name: K,
): value is Record<K, (...args: unknown[]) => unknown> {
  const isObject = typeof value === 'object' ? value !== null : typeof value === 'function';
  return isObject && name in (value as object) && typeof (value as Record<K, unknown>)[name] === 'function';
}

/** Whether a token is a class that extends {@link FactoryBean}. */
export function isFactoryBeanClass(type: Token | undefined): type is Class<FactoryBean> {
  return typeof type === 'function' && prototypeOf(type) instanceof FactoryBean;
}
