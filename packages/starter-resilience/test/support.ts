import { type Meter, ObservationAutoConfiguration, ObservationHandler } from '@vernal/autoconfigure';
import { type Class, Component, ProblemsError } from '@vernal/boot';
import { ResilienceAutoConfiguration } from '@vernal/starter-resilience';
import { startWith } from '../../../test/support/data.js';

export const failure = new Error('no answer');
export const fail = () => Promise.reject(failure);

export function gate() {
  let open!: () => void;
  return { opened: new Promise<void>((resolve) => (open = resolve)), open };
}

/** Collects counters and gauges. */
@Component()
export class Meters extends ObservationHandler {
  readonly #readers = new Map<Meter, () => number>();
  supports = () => false;
  start = () => ({});

  override addCounter(meter: Meter, read: () => number) {
    this.#readers.set(meter, read);
  }

  override addGauge(meter: Meter, read: () => number) {
    this.#readers.set(meter, read);
    return () => void this.#readers.delete(meter);
  }

  /** The values other than 0 of one meter, by their labels. */
  read(name: string) {
    const found = [...this.#readers].filter(([meter, read]) => meter.name === name && read() > 0);
    return Object.fromEntries(found.map(([{ labels = {} }, read]) => [Object.values(labels).join(' '), read()]));
  }
}

export async function start<T>(type: Class<T>, settings = {}, others: Class[] = []) {
  const starters = [ResilienceAutoConfiguration, ObservationAutoConfiguration];
  const context = await startWith([type, Meters, ...others, ...starters], settings);
  return { context, bean: context.getBean(type), meters: context.getBean(Meters) };
}

/** The messages of the problems that a start fails with. */
export async function problemsOf(type: Class, settings = {}): Promise<string[]> {
  const error = await start(type, settings).catch((thrown: unknown) => thrown);
  if (!(error instanceof ProblemsError)) throw error instanceof Error ? error : new Error('It started.');
  return error.problems.map(({ message }) => message);
}

/** Replaces timers and the monotonic clock until the test ends. Call it after the start. */
export function useFakeTime(): void {
  jest.useFakeTimers({ doNotFake: ['nextTick', 'setImmediate', 'queueMicrotask'] });
}
afterEach(() => void jest.useRealTimers());

/** Lets pending promises and immediates run. */
export const settle = () => new Promise((resolve) => setImmediate(resolve));
