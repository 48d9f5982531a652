import {
  annotation,
  type AnnotationCheckContext,
  type AnnotationUse,
  ApplicationContext,
  BeanAccessError,
  type Class,
  Component,
  ContextRefreshedEvent,
  Listener,
  HIGHEST_PRECEDENCE,
  Logger,
  type SmartInitializingSingleton,
} from '@vernal/boot';
import { isPromiseLike } from '../transaction-callbacks.js';
import { type CurrentTransaction, TransactionManager, type TransactionOutcome } from '../transaction-manager.js';
import { checkOptionNames, checkTransactionManager, type TransactionManagerOption } from './checks.js';

const PHASES = ['before-commit', 'after-commit', 'after-rollback'] as const;

/** The options of `@TransactionalListener`. */
export interface TransactionalListenerOptions extends TransactionManagerOption {
  /** When the method is called. The default is `after-commit`. */
  readonly phase?: (typeof PHASES)[number];
}

type ListenerUse = AnnotationUse<TransactionalListenerOptions & { readonly event: Class }>;

/**
 * Delivers events of a class to a method at a phase of the transaction in which they were published. An event that is
 * published outside a transaction is delivered at once, except to an `after-rollback` listener.
 */
export const TransactionalListener = annotation<
  TransactionalListenerOptions & { readonly event: Class },
  [event: Class, options?: TransactionalListenerOptions]
>('TransactionalListener', {
  on: 'method',
  repeatable: true,
  // Spreading a text would give options named after its characters.
  toOptions: (event, options) => ({ ...(typeof options === 'string' ? { [options]: true } : options), event }),
  check,
});

function check(use: ListenerUse, context: AnnotationCheckContext): string | undefined {
  const { event, ...options } = use.options;
  if (typeof event !== 'function') {
    return 'It needs the class of an event, as in @TransactionalListener(OrderPlaced). If it has one, look for an import cycle.';
  }
  checkOptionNames(options, ['phase', 'transactionManager']);
  const { phase = 'after-commit' } = options;
  if (!PHASES.includes(phase)) return `Its phase must be one of ${PHASES.join(', ')}, but is "${phase}".`;
  if (checkTransactionManager(options, context) === 'sqlite' && phase === 'before-commit' && use.isAsync) {
    return "It is async, but runs inside a SQLite transaction, which must be synchronous. Make it sync, or use 'after-commit'.";
  }
  if (context.findBeans(TransactionalListenerRegistrar).length > 0) return undefined;
  return "No bean delivers its events. Do not exclude the auto-configuration of the database's starter.";
}

/** Subscribes the methods that carry `@TransactionalListener`. */
@Component({ inject: [ApplicationContext, Logger] })
export class TransactionalListenerRegistrar implements SmartInitializingSingleton {
  constructor(
    private readonly context: ApplicationContext,
    private readonly logger: Logger,
  ) {}

  /** Events that were published earlier in the start are delivered after this. */
  afterSingletonsInstantiated(): Promise<void> {
    return this.#subscribeAll(this.context);
  }

  /** Covers a child context that uses this one's database and has no starter of its own. */
  @Listener(ContextRefreshedEvent)
  onRefreshed({ context }: ContextRefreshedEvent): Promise<void> | undefined {
    if (context.beanFactory.containsBeanDefinition(TransactionalListenerRegistrar)) return undefined;
    return context.getBean(TransactionalListenerRegistrar) === this ? this.#subscribeAll(context) : undefined;
  }

  async #subscribeAll(context: ApplicationContext): Promise<void> {
    for (const use of context.findAnnotated(TransactionalListener).sort((a, b) => a.order - b.order)) {
      const key = use.options.transactionManager ?? TransactionManager;
      const manager = await context.getBeanAsync(key as typeof TransactionManager);
      new ListenerMethod(use, context, manager, this.logger).subscribe();
    }
  }
}

/** One use of `@TransactionalListener`. */
class ListenerMethod {
  constructor(
    private readonly use: ListenerUse,
    private readonly context: ApplicationContext,
    private readonly manager: TransactionManager,
    private readonly logger: Logger,
  ) {}

  subscribe(): void {
    const { use, context, manager } = this;
    const options = { events: [use.options.event], inPublisherContext: true };
    const enlist = (event: object): unknown => manager.current && this.#enlist(event, manager.current);
    // Before all other listeners, because the transaction may end while an async one is awaited.
    context.addApplicationListener(enlist, { ...options, order: HIGHEST_PRECEDENCE });
    if (use.options.phase === 'after-rollback') return;
    const callAtOnce = async (event: object): Promise<unknown> => manager.current ?? (await this.#call(event));
    context.addApplicationListener(callAtOnce, { ...options, order: use.order });
  }

  #enlist(event: object, transaction: CurrentTransaction): void {
    const { phase } = this.use.options;
    if (phase === 'before-commit') return transaction.beforeCommit(() => this.#call(event));

    const wanted: TransactionOutcome = phase === 'after-rollback' ? 'rolled-back' : 'committed';
    const logFailure = (error: unknown): void =>
      this.#logError('failed after its transaction had ended', Object(error) as object);
    transaction.afterCompletion((outcome) => {
      if (outcome === 'unknown')
        this.#logError('was not called, because its transaction may or may not have committed');
      if (outcome !== wanted) return undefined;
      try {
        const result = this.#call(event);
        return isPromiseLike(result) ? Promise.resolve(result).catch(logFailure) : undefined;
      } catch (error) {
        return logFailure(error);
      }
    });
  }

  /** A SQLite transaction cannot wait, so there the call is sync unless async code has yet to create the bean. */
  #call(event: object): unknown {
    const { definition, method } = this.use;
    const deliver = (bean: object): unknown =>
      Reflect.apply(Reflect.get(bean, method!) as () => unknown, bean, [event]);
    const bean = this.manager.kind === 'sqlite' ? this.#beanIfReady() : undefined;
    return bean ? deliver(bean) : this.context.getBeanAsync<object>(definition).then(deliver);
  }

  #beanIfReady(): object | undefined {
    try {
      return this.context.getBean<object>(this.use.definition);
    } catch (error) {
      if (error instanceof BeanAccessError) return undefined;
      throw error;
    }
  }

  #logError(problem: string, details?: object): void {
    const { declaringClass, method, options } = this.use;
    const listener = `${declaringClass.name}.${String(method)}`;
    this.logger.error(`The listener ${listener} of ${options.event.name} ${problem}.`, details);
  }
}
