import { AsyncLocalStorage } from 'node:async_hooks';
import {
  type Meter,
  ObservationAutoConfiguration,
  type ObservationData,
  ObservationHandler,
  type ObservationScope,
} from '@vernal/autoconfigure';
import { Component } from '@vernal/boot';

/** An observation that has stopped, with the one that it started in. */
export interface Recorded extends Omit<ObservationData, 'type'> {
  name: string;
  parent: string | undefined;
}

/** Keeps what is reported, and follows async calls as a tracer does. */
@Component()
export class Recorder extends ObservationHandler {
  readonly #current = new AsyncLocalStorage<ObservationData>();
  readonly #stopped: Recorded[] = [];
  readonly #meters = new Map<string, () => number>();

  supports(): boolean {
    return true;
  }

  start(observation: ObservationData): ObservationScope {
    const parent = this.#current.getStore()?.spanName;
    return {
      run: (work) => this.#current.run(observation, work),
      stop: () => {
        const { type, errorName, labels } = observation;
        this.#stopped.push({ ...observation, labels: { ...labels }, errorName, name: type.name, parent });
      },
    };
  }

  override addCounter({ name }: Meter, read: () => number): void {
    this.#meters.set(name, read);
  }

  override addGauge({ name }: Meter, read: () => number): () => void {
    this.#meters.set(name, read);
    return () => void this.#meters.delete(name);
  }

  /** The observations of one operation, in the order that they stopped. */
  all(name: string): Recorded[] {
    return this.#stopped.filter((each) => each.name === name);
  }

  /** The value of the last counter or gauge of a name. */
  read(name: string): number | undefined {
    return this.#meters.get(name)?.();
  }
}

/** What an application imports to have a {@link Recorder}. */
export const recording = [ObservationAutoConfiguration, Recorder];
