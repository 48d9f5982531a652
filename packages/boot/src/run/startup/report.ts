import type { RecordedStep } from './recorder.js';

const SLOWEST = 10;

/** The phases, the slowest beans, and the chain of dependencies that took longest. */
export function describeStartup(steps: readonly RecordedStep[]): string {
  const phases = steps.filter(({ name }) => name !== 'bean');
  const beans = steps.filter(({ name }) => name === 'bean');
  const slowest = beans.toSorted((a, b) => durationOf(b) - durationOf(a)).slice(0, SLOWEST);
  const path = criticalPath(beans);
  const total = path.reduce((sum, step) => sum + durationOf(step), 0);
  return [
    ...['Phases', ...phases.map(row)],
    ...['Slowest beans', ...slowest.map(row)],
    ...[`Critical path (${total.toFixed(1)} ms)`, ...path.map(row)],
  ].join('\n');
}

/** Dependencies first. A bean's step opens after those of its dependencies, so one pass is enough. */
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
