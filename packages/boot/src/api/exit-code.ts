import { type ApplicationContext, ApplicationEvent, ProblemsError } from '@vernal/core';
import { hasMethod } from '@vernal/core/internal';

/** Chooses the exit code, for `exit()`. Any bean with this method counts, and so does an error that fails the start. */
export abstract class ExitCodeGenerator {
  /** 0 leaves the choice to the next generator. */
  abstract getExitCode(): number;
}

/** Chooses the exit code of a start that failed once its beans were running. Any bean with this method counts. */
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

/** What a mapper bean says of an error, else what the error or one of its causes says itself, else 0. */
export function exitCodeOfFailure(error: unknown, running: ApplicationContext | undefined): number {
  for (const mapper of running?.getBeans(ExitCodeExceptionMapper) ?? []) {
    const code = mapper.getExitCode(error);
    if (code) return toFailureCode(code);
  }
  const errors = new Set([error]);
  for (const each of errors) {
    if (hasMethod(each, 'getExitCode')) return toFailureCode(Number(each.getExitCode()));
    if (each instanceof ProblemsError) for (const problem of each.problems) errors.add(problem);
    errors.add((Object(each) as Error).cause);
  }
  return 0;
}

/** A process keeps only the low eight bits of its code, and a failure must never look like a success. */
function toFailureCode(code: number): number {
  return code === 0 || (Number.isInteger(code) && code % 256 !== 0) ? code : 1;
}
