// The command runs on the application's copy of Vernal and has none of its own, so these cannot extend `VernalError`.

/** The command could not do its work. Only the message is shown. */
export class CommandError extends Error {
  override readonly name: string = 'CommandError';
  readonly exitCode: number = 1;
}

/** The command line is wrong. */
export class CommandLineError extends CommandError {
  override readonly name = 'CommandLineError';
  override readonly exitCode = 2;
}
