import { type ApplicationContext, ApplicationEvent, type InjectionToken, token } from '@vernal/core';

/** Chooses the exit code, for `exit()`. Any bean with this method counts, and so does an error that fails the start. */
export abstract class ExitCodeGenerator {
  /** 0 leaves the choice to the next generator. */
  abstract getExitCode(): number;
}

/** Chooses the exit code of a start that failed once its beans were running. Extend it in a bean. */
export abstract class ExitCodeExceptionMapper {
  /** 0 leaves the choice to the next mapper. */
  abstract getExitCode(error: unknown): number;
}

/** An exit code other than 0 has been chosen, and the context is about to close. */
export class ExitCodeEvent extends ApplicationEvent<ApplicationContext> {
  constructor(
    context: ApplicationContext,
    readonly exitCode: number,
  ) {
    super(context);
  }
}

/** Marks the mappers that were recognized only by their `getExitCode(error)` method, which is deprecated. */
export const ImplicitExitCodeMapper: InjectionToken<unknown> = token('ImplicitExitCodeMapper');
