import { type Class, Logger, Service } from '@vernal/boot';
import {
  Cacheable,
  CacheAutoConfiguration,
  CacheEvict,
  CacheManager,
  CachePut,
  CacheStore,
} from '@vernal/starter-cache';
import { startWith } from '../../../test/support/data.js';

/** A promise that the test settles. */
export function gate<T = void>() {
  let open!: (value: T) => void;
  let fail!: (error: Error) => void;
  const promise = new Promise<T>((resolve, reject) => ([open, fail] = [resolve, reject]));
  return { promise, open, fail };
}

/** A service whose methods give whatever `source` does. */
@Service()
export class Catalog {
  source = jest.fn<unknown, unknown[]>((...args) => args);

  @Cacheable('products')
  async find(...args: unknown[]): Promise<unknown> {
    return this.source(...args);
  }

  @CachePut('products', { key: (id) => id })
  async save(_id: unknown, result: unknown): Promise<unknown> {
    return result;
  }

  @CacheEvict('products', { key: (id) => id })
  async remove(_id: unknown, work?: () => unknown): Promise<void> {
    await work?.();
  }

  @CacheEvict('products', { allEntries: true })
  async removeAll(): Promise<void> {}

  /** Makes the next load wait, and resolves `started` once it has begun. */
  holdNextLoad() {
    const [started, result] = [gate(), gate<unknown>()];
    this.source.mockImplementationOnce(() => (started.open(), result.promise));
    return { started: started.promise, finish: result.open, fail: result.fail };
  }
}

/** An application's own store. It awaits `pause` before and after each operation. */
export class MapStore extends CacheStore {
  readonly entries = new Map<string, string>();
  pause: () => unknown = () => {};

  get(cache: string, key: string) {
    return this.#run(() => this.entries.get(`${cache} ${key}`));
  }

  set(cache: string, key: string, value: string) {
    return this.#run(() => this.entries.set(`${cache} ${key}`, value));
  }

  delete(cache: string, key: string) {
    return this.#run(() => this.entries.delete(`${cache} ${key}`));
  }

  clear() {
    return this.#run(() => this.entries.clear());
  }

  async #run<T>(operation: () => T): Promise<T> {
    await this.pause();
    const result = operation();
    await this.pause();
    return result;
  }
}

afterEach(() => jest.restoreAllMocks());

/** Starts an application with the cache starter and a {@link Catalog}. `logs` gets its warnings and errors. */
export async function startCatalog(imports: Class[] = [], settings = {}) {
  @Service({ inject: [Logger] })
  class LoggerHolder {
    constructor(readonly logger: Logger) {}
  }
  const context = await startWith([...imports, CacheAutoConfiguration, Catalog, LoggerHolder], settings);
  const logs: string[] = [];
  for (const level of ['warn', 'error'] as const) {
    const loggers = Object.getPrototypeOf(context.getBean(LoggerHolder).logger) as Logger;
    jest.spyOn(loggers, level).mockImplementation((message) => void logs.push(`${level}: ${message}`));
  }
  const manager = context.getBean(CacheManager);
  return { context, logs, manager, catalog: context.getBean(Catalog), cache: manager.getCache('products') };
}
