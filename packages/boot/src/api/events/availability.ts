import { ApplicationEvent } from '@vernal/core';

/** Whether the application works, or needs a restart. */
export const LivenessState = { CORRECT: 'CORRECT', BROKEN: 'BROKEN' } as const;
/** One of the values of {@link LivenessState}. */
export type LivenessState = keyof typeof LivenessState;

/** Whether the application should be sent requests. */
export const ReadinessState = { ACCEPTING_TRAFFIC: 'ACCEPTING_TRAFFIC', REFUSING_TRAFFIC: 'REFUSING_TRAFFIC' } as const;
/** One of the values of {@link ReadinessState}. */
export type ReadinessState = keyof typeof ReadinessState;

/** The application's liveness or readiness has changed. Publish one to change it yourself. */
export class AvailabilityChangeEvent extends ApplicationEvent {
  constructor(
    source: unknown,
    readonly state: LivenessState | ReadinessState,
  ) {
    super(source);
  }
}
