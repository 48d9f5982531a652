import type {
  ApplicationContext,
  BeanFactory,
  BeanFactoryPostProcessor,
  BeanPostProcessor,
  SmartInitializingSingleton,
  Token,
} from '@vernal/boot';
import { DatabaseInitializer, type SqlDatabase } from './sql-database.js';

/**
 * Runs the {@link DatabaseInitializer} beans on a driver's bean as it is created, whether a starter or the application
 * declares it. For the authors of database starters, who declare it with the highest precedence.
 */
export class DatabaseInitializerPostProcessor
  implements BeanFactoryPostProcessor, BeanPostProcessor, SmartInitializingSingleton
{
  readonly #context: ApplicationContext;
  readonly #token: Token;
  readonly #adapt: (bean: object) => SqlDatabase | undefined;
  #beanName: string | undefined;
  #initialized: Promise<void> | undefined;

  /** `adapt` returns `undefined` for a bean that only has the same name as the driver's. */
  constructor(context: ApplicationContext, token: Token, adapt: (bean: object) => SqlDatabase | undefined) {
    this.#context = context;
    this.#token = token;
    this.#adapt = adapt;
  }

  /** With the initializers in the plan, one that injects the database is reported as a cycle. */
  postProcessBeanFactory(beanFactory: BeanFactory): void {
    if (!beanFactory.containsBeanDefinition(this.#token)) return;
    const definition = beanFactory.getBeanDefinition(this.#token);
    const initializers = beanFactory.getBeanDefinitions(DatabaseInitializer).map(({ name }) => name);
    definition.dependsOn = [...definition.dependsOn, ...initializers];
    this.#beanName = definition.name;
  }

  postProcessAfterInitialization(bean: unknown, name: string): Promise<void> | undefined {
    return name === this.#beanName ? this.#initialize(bean) : undefined;
  }

  /** Covers a lazy bean that nothing has asked for, a registered instance and a parent context's bean. */
  async afterSingletonsInstantiated(): Promise<void> {
    await this.#initialize(await this.#context.getBeanAsync(this.#token));
  }

  #initialize(bean: unknown): Promise<void> | undefined {
    const database = this.#adapt(Object(bean) as object);
    return database && (this.#initialized ??= this.#runInitializers(database));
  }

  async #runInitializers(database: SqlDatabase): Promise<void> {
    // An initializer may be an async bean, which `getBeans` does not wait for.
    for (const { name } of this.#context.beanFactory.getBeanDefinitions(DatabaseInitializer)) {
      await this.#context.getBeanAsync(name);
    }
    for (const initializer of this.#context.getBeans(DatabaseInitializer)) await initializer.initialize(database);
  }
}
