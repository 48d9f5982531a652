import { promiseOfHook } from '../create/awaiting.js';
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
import type { ContextSettings } from './context-settings.js';
import type { TimeBudget } from './shutdown/time-budget.js';
import type { WorkTracker } from './shutdown/work-tracker.js';
import type { StartupMonitor } from './startup/startup-monitor.js';

interface LifecycleBean {
  readonly holder: BeanHolder;
  readonly bean: Lifecycle;
  readonly phase: number;
  /** The lifecycle beans that it needs, directly or through ordinary beans. */
  dependencies: LifecycleBean[];
}

/** Starts lifecycle beans by rising phase and stops them by falling phase. A dependency takes precedence over a phase. */
export class LifecycleProcessor {
  #members: LifecycleBean[] = [];
  readonly #running = new Set<LifecycleBean>();
  #shutdown: { readonly report: ShutdownReport; readonly budget: TimeBudget } | undefined;

  constructor(
    private readonly settings: ContextSettings,
    private readonly monitor: StartupMonitor,
    private readonly work: WorkTracker,
  ) {}

  /** Starts the lifecycle beans among these singletons, one after another. */
  async start(holders: Iterable<BeanHolder>): Promise<void> {
    this.#members = findLifecycleBeans(holders);
    const byPhase = this.#members.toSorted((a, b) => a.phase - b.phase);
    for (const member of stronglyConnected(byPhase, ({ dependencies }) => dependencies).flat()) {
      await this.monitor.perform('start()', () => this.#startOne(member), { definition: member.holder.definition });
    }
  }

  /** Stops what is running. A phase's beans stop together, each after its dependents, within one deadline. */
  async stop(report: ShutdownReport, budget: TimeBudget): Promise<void> {
    this.#shutdown = { report, budget };
    const dependentsOf = predecessors(this.#members, ({ dependencies }) => dependencies);
    const running = (members: LifecycleBean[]): LifecycleBean[] =>
      members.filter((member) => this.#running.has(member));
    for (const phase of [...new Set(this.#members.map((member) => member.phase))].sort((a, b) => b - a)) {
      const inPhase = this.#members.filter((member) => member.phase === phase);
      // Beans that waited for a dependent that overran get a new deadline.
      while (running(inPhase).length > 0) {
        const dependentsFirst = stronglyConnected(running(inPhase), dependentsOf).flat();
        await this.#stopTogether(running(dependentsFirst), dependentsOf);
      }
    }
    this.#members = [];
  }

  async #startOne(member: LifecycleBean): Promise<void> {
    if (!hasMethod(member.bean, 'start') || !hasMethod(member.bean, 'stop')) {
      throw new TypeError('a lifecycle bean needs the methods start() and stop()');
    }
    const result = promiseOfHook(member.bean.start(), member.bean, member.holder.creator);
    if (result) await result;
    this.#running.add(member);
    // The shutdown stopped waiting for this start(), and has already stopped the other beans.
    if (this.#shutdown) await this.#stopTogether([member], () => []);
  }

  async #stopTogether(
    members: LifecycleBean[],
    dependentsOf: (member: LifecycleBean) => LifecycleBean[],
  ): Promise<void> {
    const { report, budget } = this.#shutdown!;
    const timeout = budget.limit(this.settings.shutdownTimeout);
    const describe = ({ holder }: LifecycleBean) => ({ bean: referTo(holder.definition), step: 'stop()' });
    const stops = new Map<LifecycleBean, Promise<void>>();
    const stopping = new Set<LifecycleBean>();
    let hasExpired = false;

    const stopOne = async (member: LifecycleBean): Promise<void> => {
      const before = dependentsOf(member).flatMap((dependent) => stops.get(dependent) ?? []);
      if (before.length > 0) await Promise.all(before);
      if (hasExpired) return;
      this.#running.delete(member);
      stopping.add(member);
      try {
        const result = this.work.run(
          'shutdown',
          () => describe(member),
          () => promiseOfHook(member.bean.stop(), member.bean, member.holder.creator),
        );
        if (result) await result;
      } catch (cause) {
        report(new ShutdownError(describe(member), { cause }));
      }
      stopping.delete(member);
    };

    for (const member of members) stops.set(member, stopOne(member));
    hasExpired = !(await budget.waitFor(Promise.all(stops.values()), timeout));
    for (const member of stopping) report(new ShutdownError(describe(member), { timeout }));
  }
}

function findLifecycleBeans(holders: Iterable<BeanHolder>): LifecycleBean[] {
  const members = new Map<BeanHolder, LifecycleBean>();
  const byBean = new Map<unknown, LifecycleBean>();
  for (const holder of holders) {
    if (!holder.isReady) continue;
    const { definition, original } = holder;
    const bean = holder.creation!.result as Lifecycle;
    const phase = definition.phase ?? mergedMetadataOf(classOf(original ?? bean) ?? declaredClassOf(definition)).phase;
    if (phase === undefined) continue;
    // An object with two definitions starts once.
    if (!byBean.has(bean)) byBean.set(bean, { holder, bean, phase, dependencies: [] });
    members.set(holder, byBean.get(bean)!);
  }
  for (const member of byBean.values()) {
    const used = reachable([member.holder], (holder) =>
      holder === member.holder || !members.has(holder) ? holder.prerequisites : [],
    );
    member.dependencies = [...used].flatMap((holder) => members.get(holder) ?? []).filter((other) => other !== member);
  }
  return [...byBean.values()];
}
