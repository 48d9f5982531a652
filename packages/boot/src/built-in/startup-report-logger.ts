import type { ApplicationContext } from '@vernal/core';
import { ApplicationStartedEvent } from '../api/events/application-events.js';
import { MainProperties } from '../api/main-properties.js';
import type { ApplicationRun } from '../api/application-run.js';
import type { RecordedStep, StartupTimeline } from '../api/startup-timeline.js';
import type { BootProperties } from '../binding/boot-properties.js';

interface Inputs extends Pick<ApplicationRun, 'getLogger'> {
  readonly context: ApplicationContext | undefined;
  readonly properties: BootProperties;
  readonly recorder: StartupTimeline;
}

const SLOWEST_COUNT = 10;

/** Logs where the start spent its time, if `vernal.main.startup-report` asks for it. */
export class StartupReportLogger {
  readonly isInfrastructure = true;

  constructor(private readonly run: Inputs) {}

  onApplicationEvent(event: object): void {
    const { context, properties, recorder } = this.run;
    if (!(event instanceof ApplicationStartedEvent) || event.context !== context) return;
    if (!properties.get(MainProperties).startupReport) return;
    this.run.getLogger('vernal.startup').info('Start-up report', { report: describeStartup(recorder.steps) });
  }
}

/** The phases, the slowest beans, and the chain of dependencies that took longest. */
function describeStartup(steps: readonly RecordedStep[]): string {
  const phases = steps.filter(({ name }) => name !== 'bean');
  const beans = steps.filter(({ name }) => name === 'bean');
  const slowest = beans.toSorted((a, b) => durationOf(b) - durationOf(a)).slice(0, SLOWEST_COUNT);
  const path = criticalPath(beans);
  const total = path.reduce((sum, step) => sum + durationOf(step), 0);
  return [
    ...['Phases', ...phases.map(row)],
    ...['Slowest beans', ...slowest.map(row)],
    ...[`Critical path (${total.toFixed(1)} ms)`, ...path.map(row)],
  ].join('\n');
}

/** The slowest chain, dependencies first. A bean's step begins after those of its dependencies, so one pass is enough. */
function criticalPath(beans: readonly RecordedStep[]): RecordedStep[] {
  interface Chain {
    readonly last: RecordedStep;
    readonly before: Chain | undefined;
    readonly duration: number;
  }
  const longer = (a: Chain | undefined, b: Chain | undefined) => (a && (!b || a.duration >= b.duration) ? a : b);
  const chains = new Map<unknown, Chain>();
  for (const last of beans) {
    const before = [last.tags.needs ?? []]
      .flat()
      .map((id) => chains.get(id))
      .reduce(longer, undefined);
    chains.set(last.tags.id, { last, before, duration: (before?.duration ?? 0) + durationOf(last) });
  }
  const path: RecordedStep[] = [];
  for (let chain = [...chains.values()].reduce(longer, undefined); chain; chain = chain.before) path.push(chain.last);
  return path.reverse();
}

function durationOf({ start, end = start }: RecordedStep): number {
  return end - start;
}

function row(step: RecordedStep): string {
  return `${durationOf(step).toFixed(1).padStart(9)} ms  ${String(step.tags.bean ?? step.name)}`;
}
