import { UsageError } from '@vernal/boot';
import { checkWithin, DEFAULT_TIMEOUT } from './check.js';
import type { Health, HealthIndicator, HealthStatus } from './health-indicator.js';
import { aggregate, DEFAULT_STATUS_ORDER } from './status.js';

/** The health of several components. */
export interface CompositeHealth {
  /** The most severe of their statuses. */
  readonly status: HealthStatus;
  /** By name, sorted. */
  readonly components: Readonly<Record<string, Health>>;
}

/** Components that are checked together. */
export interface HealthGroup {
  /** The names of its members. The default, as with `*`, is all. */
  readonly include?: readonly string[];
  /** The names of components to leave out. */
  readonly exclude?: readonly string[];
  /** Replaces the checker's status order for this group. */
  readonly statusOrder?: readonly string[];
}

/** The options of a {@link HealthChecker}. */
export interface HealthCheckerOptions {
  /** How many milliseconds each indicator may take. The default is 5 seconds. */
  readonly timeout?: number;
  /** The statuses that count, most severe first. */
  readonly statusOrder?: readonly string[];
  /** Components that are checked together, by the name of the group. */
  readonly groups?: Readonly<Record<string, HealthGroup>>;
}

/** Runs the {@link HealthIndicator} beans concurrently, each with a time-out, and aggregates their results. */
export class HealthChecker {
  readonly #indicators = new Map<string, HealthIndicator>();
  readonly #groups: ReadonlyMap<string, HealthGroup>;
  readonly #timeout: number;
  readonly #statusOrder: readonly string[];

  constructor(indicators: readonly HealthIndicator[], options: HealthCheckerOptions = {}) {
    this.#timeout = options.timeout ?? DEFAULT_TIMEOUT;
    this.#statusOrder = options.statusOrder ?? DEFAULT_STATUS_ORDER;
    this.#groups = new Map(Object.entries(options.groups ?? {}));
    for (const indicator of indicators) this.#add(indicator);
    for (const [name, group] of this.#groups) this.#checkGroup(name, group);
  }

  /** The names of the groups, sorted. */
  get groups(): string[] {
    return [...this.#groups.keys()].sort();
  }

  /** The health of every component. It never rejects. */
  check(): Promise<CompositeHealth> {
    return this.#checkMembers({});
  }

  /** The health of a group, such as `liveness` or `readiness`, or `undefined` where there is none of that name. */
  async checkGroup(name: string): Promise<CompositeHealth | undefined> {
    const group = this.#groups.get(name);
    return group && this.#checkMembers(group);
  }

  /** The health of one component, or `undefined` where there is none of that name. */
  async checkComponent(name: string): Promise<Health | undefined> {
    const indicator = this.#indicators.get(name);
    return indicator && checkWithin(indicator, this.#timeout);
  }

  async #checkMembers({ include = ['*'], exclude = [], statusOrder }: HealthGroup): Promise<CompositeHealth> {
    const lists = (names: readonly string[], name: string): boolean => names.includes('*') || names.includes(name);
    const members = [...this.#indicators.keys()].filter((name) => lists(include, name) && !lists(exclude, name)).sort();
    const results = await Promise.all(members.map((name) => checkWithin(this.#indicators.get(name)!, this.#timeout)));
    const statuses = results.map(({ status }) => status);
    return {
      status: aggregate(statuses, statusOrder ?? this.#statusOrder),
      components: Object.fromEntries(members.map((name, index) => [name, results[index]!])),
    };
  }

  #add(indicator: HealthIndicator): void {
    const { name } = indicator;
    if (typeof name !== 'string' || name === '') {
      throw new UsageError(`The health indicator ${indicator.constructor.name} has no name. Give it a name field.`);
    }
    if (this.#indicators.has(name)) throw new UsageError(`Two health indicators are named "${name}". Rename one.`);
    this.#indicators.set(name, indicator);
  }

  /** An unknown member is an error, because the group would otherwise report `UP` without checking it. */
  #checkGroup(name: string, { include = [] }: HealthGroup): void {
    if (this.#indicators.has(name)) throw new UsageError(`The health group "${name}" has the name of an indicator.`);
    const unknownMember = include.find((member) => member !== '*' && !this.#indicators.has(member));
    if (unknownMember === undefined) return;
    const known = [...this.#indicators.keys()].sort().join(', ') || 'none';
    throw new UsageError(
      `The health group "${name}" includes "${unknownMember}", which is no indicator. There are: ${known}.`,
    );
  }
}
