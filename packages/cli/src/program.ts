import { Command, CommanderError } from 'commander';
import { checkCommand } from './commands/check.js';
import { indexCommand } from './commands/index.js';
import { CommandError } from './errors.js';
import { printError } from './output/terminal.js';
import { VERSION } from './version.js';

/** Runs one command line, and gives the exit code. */
export async function runCommand(argv: readonly string[]): Promise<number> {
  const divider = argv.includes('--') ? argv.indexOf('--') : argv.length;
  const args = argv.slice(divider + 1);
  const program = new Command('vernal')
    .description('Checks, explains and draws a Vernal application without starting it.')
    .version(VERSION)
    .showHelpAfterError('Add --help to see the usage.')
    .exitOverride();
  for (const command of [checkCommand(args), indexCommand(args)]) {
    program.addCommand(command.copyInheritedSettings(program));
  }

  try {
    await program.parseAsync(argv.slice(0, divider), { from: 'user' });
    return Number(process.exitCode ?? 0);
  } catch (error) {
    if (error instanceof CommanderError) return error.exitCode === 0 ? 0 : 2;
    if (!(error instanceof CommandError)) throw error;
    printError(error.message);
    return error.exitCode;
  }
}
