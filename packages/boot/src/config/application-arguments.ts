import { UsageError } from '@vernal/core';

/** The parsed command line. `--name=value` and `--name` are options, unless they follow a `--` argument. */
export class ApplicationArguments {
  /** The arguments as they were given. */
  readonly sourceArgs: readonly string[];
  /** The arguments that are not options, in order. */
  readonly nonOptionArgs: readonly string[];
  /** Without their dashes, in the order of their first use. */
  readonly optionNames: readonly string[];
  readonly #options = new Map<string, string[]>();

  constructor(sourceArgs: readonly string[] = []) {
    const end = sourceArgs.includes('--') ? sourceArgs.indexOf('--') : sourceArgs.length;
    const others: string[] = [];
    for (const argument of sourceArgs.slice(0, end)) {
      if (argument.startsWith('--')) this.#addOption(argument);
      else others.push(argument);
    }
    this.sourceArgs = [...sourceArgs];
    this.nonOptionArgs = [...others, ...sourceArgs.slice(end + 1)];
    this.optionNames = [...this.#options.keys()];
  }

  /** Whether `--name` was given, with or without a value. */
  containsOption(name: string): boolean {
    return this.#options.has(name);
  }

  /** One value for each `--name=value`, none for a bare `--name`, and `undefined` if the option was not given. */
  getOptionValues(name: string): readonly string[] | undefined {
    return this.#options.get(name);
  }

  #addOption(argument: string): void {
    const equals = argument.indexOf('=');
    const name = argument.slice(2, equals < 0 ? undefined : equals);
    if (name === '') throw new UsageError(`The argument ${argument} has no name. Write an option as --name=value.`);
    const values = this.#options.get(name) ?? [];
    if (equals >= 0) values.push(argument.slice(equals + 1));
    this.#options.set(name, values);
  }
}
