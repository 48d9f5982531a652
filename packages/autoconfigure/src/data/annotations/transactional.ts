import { types } from 'node:util';
import {
  all,
  annotation,
  type AnnotationCheckContext,
  type AnnotationUse,
  ApplicationContext,
  type Environment,
  Interceptor,
  type MethodCall,
  Order,
  UsageError,
} from '@vernal/boot';
import { isPromiseLike } from '../transaction-callbacks.js';
import { TransactionManager } from '../transaction-manager.js';
import { checkTransactionOptions, type TransactionOptions } from '../transaction-options.js';
import { checkOptionNames, checkTransactionManager, type TransactionManagerOption } from './checks.js';

/** The options of `@Transactional`. `timeout` may hold `${placeholders}`. */
export interface TransactionalOptions extends TransactionOptions, TransactionManagerOption {}

/**
 * Runs a method in a transaction, which commits if it returns and rolls back if it throws. PostgreSQL takes async
 * methods and SQLite sync ones. On a class, it applies to every method but PostgreSQL's sync ones.
 */
export const Transactional = annotation<TransactionalOptions>('Transactional', { intercepted: true, check });

function check(use: AnnotationUse<TransactionalOptions>, context: AnnotationCheckContext): string | undefined {
  const { options, isAsync, definition, method } = use;
  checkOptionNames(options, ['propagation', 'isolation', 'readOnly', 'timeout', 'transactionManager']);
  checkTransactionOptions(resolvePlaceholders(options, context.environment));
  if (typeof (options.readOnly ?? false) !== 'boolean') return 'Its option readOnly must be true or false.';
  const kind = checkTransactionManager(options, context);
  if (options.propagation === 'not-supported' || options.propagation === 'never') {
    if (kind === 'sqlite') return undefined;
  } else if (types.isGeneratorFunction(Reflect.get(use.declaringClass.prototype as object, method!))) {
    return `${String(method)}() is a generator, whose body would run after the transaction has ended. Return an array.`;
  }

  if (kind === 'sqlite' && isAsync) {
    return (
      `${String(method)}() is async, but a SQLite transaction must be synchronous, because all callers share one ` +
      'connection. Move the statements to a sync method, and put @Transactional on that one.'
    );
  }
  if (kind !== 'postgres' || isAsync !== false) return undefined;
  const uses = context.findAnnotated(Transactional);
  const isOnMethod = uses.some((each) => each.definition === definition && each.method === method);
  return isOnMethod ? syncMethodProblem(use) : undefined;
}

function syncMethodProblem({ method }: AnnotationUse): string {
  return `${String(method)}() is sync, so it cannot wait for a PostgreSQL transaction. Make it async.`;
}

function resolvePlaceholders(options: TransactionOptions, environment: Environment): TransactionOptions {
  const { timeout } = options;
  return typeof timeout === 'string' ? { ...options, timeout: environment.resolvePlaceholders(timeout) } : options;
}

interface Binding {
  readonly manager: TransactionManager;
  readonly options: TransactionOptions;
}

/** Runs the methods that carry `@Transactional`. It depends on the managers, so that they stop after those beans. */
@Interceptor(Transactional, { inject: [ApplicationContext, all(TransactionManager)], lazy: true })
@Order(6000)
export class TransactionInterceptor {
  readonly #context: ApplicationContext;
  readonly #bindings = new WeakMap<TransactionalOptions, Binding>();

  constructor(context: ApplicationContext, _managers: TransactionManager[]) {
    this.#context = context;
  }

  intercept(call: MethodCall<TransactionalOptions>): unknown {
    const binding = this.#bindingOf(call.options);
    const { isAsync } = call.use;
    if (isAsync || binding.manager.kind === 'sqlite') return binding.manager.run(() => call.proceed(), binding.options);
    return isAsync === false ? call.proceed() : runMethodOfUnknownType(call, binding);
  }

  #bindingOf(options: TransactionalOptions): Binding {
    let binding = this.#bindings.get(options);
    if (!binding) {
      const key = options.transactionManager ?? TransactionManager;
      const manager = this.#context.getBean(key as typeof TransactionManager);
      binding = { manager, options: resolvePlaceholders(options, this.#context.environment) };
      this.#bindings.set(options, binding);
    }
    return binding;
  }
}

/**
 * Without `async` or an emitted type, only its result shows whether a method is sync. One that joins a PostgreSQL
 * transaction is called at once, and so stays sync. Any other has a promise as its result by then, and is refused.
 */
function runMethodOfUnknownType(call: MethodCall, { manager, options }: Binding): unknown {
  let hasReturnedPromise = false;
  let finishSync: (() => unknown) | undefined;
  const work = (): unknown => {
    let result: unknown;
    try {
      result = call.proceed();
    } catch (error) {
      finishSync = () => {
        throw error;
      };
      throw error;
    }
    if (isPromiseLike(result)) return result;
    if (hasReturnedPromise) throw new UsageError(`@Transactional: ${syncMethodProblem(call.use)}`);
    finishSync = () => result;
    return result;
  };
  const finished = manager.run(work, options) as Promise<unknown>;
  hasReturnedPromise = !finishSync;
  if (!finishSync) return finished;
  finished.catch(() => {});
  return finishSync();
}
