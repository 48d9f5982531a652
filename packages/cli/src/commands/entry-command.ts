import { Command, InvalidArgumentError, Option } from 'commander';

/** The options of every command that loads an application. */
export interface EntryOptions {
  readonly tsconfig?: string;
  /** In seconds. */
  readonly timeout: number;
  readonly json?: boolean;
  readonly compiler?: boolean;
}

/** A command that inspects an application, with or without the compiler. */
export function entryCommand(name: string, description: string): Command {
  return loadingCommand(name, description)
    .option('--compiler', 'load TypeScript through @vernal/compiler (default: if package.json lists it)')
    .option('--no-compiler', 'load TypeScript as tsc compiles it');
}

/** A command whose first argument is the application's main file, which it loads. */
export function loadingCommand(name: string, description: string): Command {
  return new Command(name)
    .description(description)
    .argument('<entry>', "the application's main file, compiled or TypeScript")
    .option('--tsconfig <file>', 'what compiles a TypeScript entry (default: the nearest tsconfig.json)')
    .option('--timeout <seconds>', 'how long the application may take to load', toSeconds, 60)
    .option('--json', 'print JSON')
    .addHelpText('after', "\nThe application's own arguments follow --.");
}

/** The options of a command that loads the application once, with one set of profiles. */
export interface ProfileOptions extends EntryOptions {
  readonly profile?: string;
}

/** The `--profile` option of such a command. */
export function profileOption(): Option {
  return new Option('-p, --profile <names>', 'the active profiles, separated by commas');
}

function toSeconds(text: string): number {
  const seconds = Number(text);
  if (seconds > 0 && seconds <= 86_400) return seconds;
  throw new InvalidArgumentError('It must be a number above 0, and at most 86400.');
}
