import { Command } from 'commander';
import { reportingCompileErrors, requireCompiler } from '../inspect/compiler.js';
import { locateEntry, locateTsconfig } from '../inspect/entry.js';
import { oneLine, printError } from '../output/terminal.js';

interface DevOptions {
  readonly tsconfig?: string;
  readonly inspect?: string | true;
  readonly inspectBrk?: string | true;
}

/** `vernal dev`. `args` are passed to the application. */
export function devCommand(args: readonly string[]): Command {
  return new Command('dev')
    .description('run the sources, and restart them when a file changes')
    .argument('<entry>', "the application's main file")
    .option('--tsconfig <file>', 'what compiles the sources (default: the nearest tsconfig.json)')
    .option('--inspect [host:port]', 'let a debugger attach')
    .option('--inspect-brk [host:port]', 'the same, and wait for it before each start')
    .addHelpText('after', "\nThe application's own arguments follow --.")
    .action((entry: string, options: DevOptions) => dev(locateEntry(entry), args, options));
}

async function dev(entry: string, args: readonly string[], options: DevOptions): Promise<void> {
  const nodeArgs = Object.entries({ '--inspect': options.inspect, '--inspect-brk': options.inspectBrk }).flatMap(
    ([flag, address]) => (address === undefined ? [] : address === true ? flag : `${flag}=${address}`),
  );
  const settings = { entry, args, nodeArgs, tsconfig: locateTsconfig(options.tsconfig) };
  const report = (message: string): void => printError(`vernal dev: ${oneLine(message)}`);
  process.exitCode = await reportingCompileErrors(() => requireCompiler(entry).dev(settings, report));
}
