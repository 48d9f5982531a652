import type { Awaitable, Version } from '../stores/versioned-store.js';
import type { Key } from '../values/key.js';
import type { Snapshot } from '../values/snapshot.js';

interface Load {
  readonly number: number;
  readonly version: Version | undefined;
  readonly source: string | undefined;
  readonly result: Promise<Snapshot>;
  /** What later callers wait for. The first of them makes it. */
  joined?: Promise<Snapshot>;
}

/** Starts another load, or gives nothing if it cannot. */
type Reload = () => Awaitable<Snapshot> | undefined;

/** A call that has missed. */
export interface Miss {
  readonly key: Key;
  readonly source: string | undefined;
  /** The key's version when the call looked it up. */
  readonly version: Version | undefined;
  /** {@link SharedLoads.started} when the call began. */
  readonly startedBefore: number;
}

/** The loads of one method that are under way, so that concurrent calls for one key share one. */
export class SharedLoads {
  /** How many loads have started. */
  started = 0;
  readonly #loads = new Map<Key, Load>();

  /** `onSlowLoad` is called when callers have waited for `maxWait` milliseconds and start another load. */
  constructor(
    private readonly maxWait: number,
    private readonly onSlowLoad: () => void,
  ) {}

  /** The result of a load that no finished eviction has outdated for this call, if there is one. */
  join(miss: Miss, reload: Reload): Promise<Snapshot> | undefined {
    const load = this.#loads.get(miss.key);
    if (!load || load.source !== miss.source) return undefined;
    const isCurrent = load.number > miss.startedBefore || (miss.version !== undefined && miss.version === load.version);
    return isCurrent ? (load.joined ??= this.#waitFor(miss.key, load, reload)) : undefined;
  }

  /** Lets later calls join a load until it ends. */
  add({ key, source, version }: Miss, result: Promise<Snapshot>): Promise<Snapshot> {
    const load: Load = { number: ++this.started, version, source, result };
    this.#loads.set(key, load);
    return result.finally(() => this.#remove(key, load));
  }

  /** A load that hangs, or that waits for a call with its own key, must not block that key for ever. */
  #waitFor(key: Key, load: Load, reload: Reload): Promise<Snapshot> {
    return new Promise((resolve, reject) => {
      const timer = setTimeout(() => {
        this.#remove(key, load);
        this.onSlowLoad();
        Promise.resolve()
          .then(() => reload() ?? load.result)
          .then(resolve, reject);
      }, this.maxWait);
      load.result.finally(() => clearTimeout(timer)).then(resolve, reject);
    });
  }

  #remove(key: Key, load: Load): void {
    if (this.#loads.get(key) === load) this.#loads.delete(key);
  }
}
