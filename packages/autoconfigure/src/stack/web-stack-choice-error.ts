import { type Origin, VernalError } from '@vernal/boot';

/** Several web stacks are installed and none is chosen, or the chosen one is not installed. */
export class WebStackChoiceError extends VernalError {
  override readonly name = 'WebStackChoiceError';
  readonly code = 'WEB_STACK_CHOICE';

  constructor(
    /** The names of the installed stacks. */
    readonly installed: readonly string[],
    /** The value of `vernal.main.web-application-type`, if it is set. */
    readonly choice: string | undefined,
    /** Where `choice` was set. */
    readonly origin: Origin | undefined,
  ) {
    const key = 'vernal.main.web-application-type';
    const stacks = installed.join(' and ');
    const problem =
      choice === undefined
        ? `Several web stacks are installed: ${stacks}. Set ${key}`
        : `${key} is "${choice}"${origin ? ` (${String(origin)})` : ''}, but ` +
          `${installed.length > 0 ? `only ${stacks} can be chosen` : 'no web stack is installed'}. Set it`;
    super(`${problem} to ${[...installed, 'none'].join(' or ')}.`);
  }
}
