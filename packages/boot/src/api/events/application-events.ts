import { type ApplicationContext, ApplicationEvent, type Environment } from '@vernal/core';
import type { VernalApplication } from '../../application/vernal-application.js';
import type { BootstrapContext } from '../bootstrap-context.js';

/** An event about one run of an application. */
export abstract class VernalApplicationEvent extends ApplicationEvent<VernalApplication> {
  constructor(
    application: VernalApplication,
    /** The command line of the run. */
    readonly args: readonly string[],
  ) {
    super(application);
  }
}

/** The run has begun. No configuration has been read yet. */
export class ApplicationStartingEvent extends VernalApplicationEvent {
  constructor(
    application: VernalApplication,
    args: readonly string[],
    readonly bootstrapContext: BootstrapContext,
  ) {
    super(application, args);
  }
}

/** The environment exists and can be changed. Config files are loaded by one of the first listeners of this event. */
export class ApplicationEnvironmentPreparedEvent extends VernalApplicationEvent {
  constructor(
    application: VernalApplication,
    args: readonly string[],
    readonly bootstrapContext: BootstrapContext,
    readonly environment: Environment,
  ) {
    super(application, args);
  }
}

/** The initializers have run. The application's classes are not registered yet. */
export class ApplicationContextInitializedEvent extends VernalApplicationEvent {
  constructor(
    application: VernalApplication,
    args: readonly string[],
    readonly context: ApplicationContext,
  ) {
    super(application, args);
  }
}

/** The application's classes are registered, and the context is about to be refreshed. */
export class ApplicationPreparedEvent extends VernalApplicationEvent {
  constructor(
    application: VernalApplication,
    args: readonly string[],
    readonly context: ApplicationContext,
  ) {
    super(application, args);
  }
}

/** The context is running. The runners have not been called yet. */
export class ApplicationStartedEvent extends VernalApplicationEvent {
  constructor(
    application: VernalApplication,
    args: readonly string[],
    readonly context: ApplicationContext,
    /** Milliseconds since the run began. */
    readonly timeTaken: number,
  ) {
    super(application, args);
  }
}

/** The runners have finished, and the application is ready for work. */
export class ApplicationReadyEvent extends VernalApplicationEvent {
  constructor(
    application: VernalApplication,
    args: readonly string[],
    readonly context: ApplicationContext,
    /** Milliseconds since the run began. */
    readonly timeTaken: number,
  ) {
    super(application, args);
  }
}

/** The start failed. Beans receive it only if the context is still running, as it is after a runner has thrown. */
export class ApplicationFailedEvent extends VernalApplicationEvent {
  constructor(
    application: VernalApplication,
    args: readonly string[],
    /** Absent if the run failed before there was one. */
    readonly context: ApplicationContext | undefined,
    /** What was thrown. */
    readonly error: unknown,
  ) {
    super(application, args);
  }
}
