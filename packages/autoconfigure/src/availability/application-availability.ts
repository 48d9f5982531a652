import {
  ApplicationContext,
  AvailabilityChangeEvent,
  HIGHEST_PRECEDENCE,
  Listener,
  LivenessState,
  Order,
  ReadinessState,
} from '@vernal/boot';

/** The application's current liveness and readiness. Publish an `AvailabilityChangeEvent` to change either. */
export class ApplicationAvailability {
  readonly #context: ApplicationContext;
  #liveness: LivenessState = LivenessState.BROKEN;
  #readiness: ReadinessState = ReadinessState.REFUSING_TRAFFIC;

  constructor(context: ApplicationContext) {
    this.#context = context;
  }

  /** `CORRECT` from the moment that the context is running. */
  get livenessState(): LivenessState {
    return this.#liveness;
  }

  /** `ACCEPTING_TRAFFIC` from the moment that the runners have finished. */
  get readinessState(): ReadinessState {
    return this.#readiness;
  }

  /** @internal */
  @Listener(AvailabilityChangeEvent)
  @Order(HIGHEST_PRECEDENCE)
  onChange({ source, state }: AvailabilityChangeEvent): void {
    // A parent context also receives the events of its children. They do not change the parent's state.
    if (source instanceof ApplicationContext && source !== this.#context) return;
    if (state in LivenessState) this.#liveness = state as LivenessState;
    else if (state in ReadinessState) this.#readiness = state as ReadinessState;
  }
}
