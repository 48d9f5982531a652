import { isPromise } from '../support/async/promises.js';
import type { BeanHolder } from '../create/bean-holder.js';
import type { Lifecycle } from '../decorators/hooks.js';
import { hasMethod } from '../definitions/callbacks.js';
import { declaredClassOf } from '../definitions/define.js';
import { referTo } from '../definitions/errors/bean-reference.js';
import { ShutdownError, type ShutdownReport } from '../definitions/errors/runtime-errors.js';
import { predecessors, reachable } from '../support/graph/paths.js';
import { stronglyConnected } from '../support/graph/strongly-connected.js';
import { mergedMetadataOf } from '../definitions/declarations/merged-metadata.js';
import { classOf } from '../support/token.js';
import type { ContextSettings } from './context-options.js';
import type { TimeBudget } from './shutdown/time-budget.js';
import type { WorkTracker } from './shutdown/work-tracker.js';
import type { StartWatch } from './start-watch.js';

interface Member {
  readonly slot: BeanHolder;
  readonly bean: Lifecycle;
  readonly phase: number;
  /** The lifecycle beans that it needs, directly or through ordinary beans. */
  dependencies: Member[];
}

/** Starts lifecycle beans by rising phase and stops them by falling phase. Dependencies outrank phases. */
export class LifecycleProcessor {
  #members: Member[] = [];
  readonly #running = new Set<Member>();
  #shutdown: { readonly report: ShutdownReport; readonly budget: TimeBudget } | undefined;

  constructor(
    private readonly settings: ContextSettings,
    private readonly watch: StartWatch,
    private readonly work: WorkTracker,
  ) {}

  /** Starts the lifecycle beans among these singletons, one after another. */
  async start(slots: Iterable<BeanHolder>): Promise<void> {
    this.#members = findMembers(slots);
    const byPhase = this.#members.toSorted((a, b) => a.phase - b.phase);
    for (const member of stronglyConnected(byPhase, ({ dependencies }) => dependencies).flat()) {
      await this.watch.perform('start()', () => this.#startOne(member), member.slot.definition);
    }
  }

  /** Stops what is running. A phase's beans stop together, each after its dependents, within one deadline. */
  async stop(report: ShutdownReport, budget: TimeBudget): Promise<void> {
    this.#shutdown = { report, budget };
    const dependentsOf = predecessors(this.#members, ({ dependencies }) => dependencies);
    const running = (members: Member[]): Member[] => members.filter((member) => this.#running.has(member));
    for (const phase of [...new Set(this.#members.map((member) => member.phase))].sort((a, b) => b - a)) {
      const inPhase = this.#members.filter((member) => member.phase === phase);
      // Beans that were kept waiting by one that overran get a deadline of their own.
      while (running(inPhase).length > 0) {
        const dependentsFirst = stronglyConnected(running(inPhase), dependentsOf).flat();
        await this.#stopTogether(running(dependentsFirst), dependentsOf);
      }
    }
    this.#members = [];
  }

  async #startOne(member: Member): Promise<void> {
    if (!hasMethod(member.bean, 'start') || !hasMethod(member.bean, 'stop')) {
      throw new TypeError('a lifecycle bean needs the methods start() and stop()');
    }
    const result = member.bean.start();
    if (isPromise(result)) await result;
    this.#running.add(member);
    // A start that outlasted the wait for it has missed the stop of the others.
    if (this.#shutdown) await this.#stopTogether([member], () => []);
  }

  async #stopTogether(members: Member[], dependentsOf: (member: Member) => Member[]): Promise<void> {
    const { report, budget } = this.#shutdown!;
    const timeout = budget.limit(this.settings.shutdownTimeout);
    const work = ({ slot }: Member) => ({ bean: referTo(slot.definition), step: 'stop()' });
    const stops = new Map<Member, Promise<void>>();
    const stopping = new Set<Member>();
    let hasExpired = false;

    const stopOne = async (member: Member): Promise<void> => {
      const before = dependentsOf(member).flatMap((dependent) => stops.get(dependent) ?? []);
      if (before.length > 0) await Promise.all(before);
      if (hasExpired) return;
      this.#running.delete(member);
      stopping.add(member);
      try {
        const result = this.work.run('shutdown', work(member), () => member.bean.stop());
        if (isPromise(result)) await result;
      } catch (cause) {
        report(new ShutdownError(work(member), { cause }));
      }
      stopping.delete(member);
    };

    for (const member of members) stops.set(member, stopOne(member));
    hasExpired = !(await budget.waitFor(Promise.all(stops.values()), timeout));
    for (const member of stopping) report(new ShutdownError(work(member), { timeout }));
  }
}

function findMembers(slots: Iterable<BeanHolder>): Member[] {
  const members = new Map<BeanHolder, Member>();
  const byBean = new Map<unknown, Member>();
  for (const slot of slots) {
    if (!slot.isReady) continue;
    const { definition, original } = slot;
    const bean = slot.creation!.result as Lifecycle;
    const phase = definition.phase ?? mergedMetadataOf(classOf(original ?? bean) ?? declaredClassOf(definition)).phase;
    if (phase === undefined) continue;
    // One bean under two definitions starts once.
    if (!byBean.has(bean)) byBean.set(bean, { slot, bean, phase, dependencies: [] });
    members.set(slot, byBean.get(bean)!);
  }
  for (const member of byBean.values()) {
    const used = reachable([member.slot], (slot) =>
      slot === member.slot || !members.has(slot) ? slot.prerequisites : [],
    );
    member.dependencies = [...used].flatMap((slot) => members.get(slot) ?? []).filter((other) => other !== member);
  }
  return [...byBean.values()];
}
