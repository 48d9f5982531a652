import { Command, CommanderError } from 'commander';
import { buildCommand } from './commands/build.js';
import { checkCommand } from './commands/check.js';
import { devCommand } from './commands/dev.js';
import { explainCommand } from './commands/explain.js';
import { graphCommand } from './commands/graph.js';
import { indexCommand } from './commands/index.js';
import { migrateCommand } from './commands/migrate.js';
import { newCommand } from './commands/new.js';
import { openApiCommand } from './commands/openapi.js';
import { schemaCommand } from './commands/schema.js';
import { CommandError } from './errors.js';
import { printError } from './output/terminal.js';
import { VERSION } from './version.js';

/** Runs one command line, and gives the exit code. */
export async function runCommand(argv: readonly string[]): Promise<number> {
  const divider = argv.includes('--') ? argv.indexOf('--') : argv.length;
  const args = argv.slice(divider + 1);
  const program = new Command('vernal')
    .description('Creates, runs, builds, checks and explains a Vernal application.')
    .version(VERSION)
    .showHelpAfterError('Add --help to see the usage.')
    .exitOverride();
  for (const create of [
    devCommand,
    buildCommand,
    checkCommand,
    explainCommand,
    graphCommand,
    schemaCommand,
    openApiCommand,
    indexCommand,
    migrateCommand,
    newCommand,
  ]) {
    program.addCommand(create(args).copyInheritedSettings(program));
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
