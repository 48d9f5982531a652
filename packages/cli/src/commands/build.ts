import { join } from 'node:path';
import type { Command } from 'commander';
import { CommandError, CommandLineError } from '../errors.js';
import { reportingCompileErrors, requireCompiler } from '../inspect/compiler.js';
import { locateTsconfig } from '../inspect/entry.js';
import { ApplicationInspector } from '../inspect/inspector.js';
import { realPath } from '../inspect/packages.js';
import { displayPath } from '../output/files.js';
import { count, oneLine, print, printError, problemsText, toJson } from '../output/terminal.js';
import { isTypeScript } from '../typescript/extensions.js';
import { loadingCommand, profileOption, type ProfileOptions } from './entry-command.js';

interface BuildOptions extends ProfileOptions {
  readonly out: string;
}

/** `vernal build`. `args` are passed to the application while it is checked. */
export function buildCommand(args: readonly string[]): Command {
  return loadingCommand('build', 'check the wiring, and write a folder that runs with nothing installed')
    .option('-o, --out <folder>', 'the folder to write', 'dist')
    .addOption(profileOption())
    .action((entry: string, options: BuildOptions) => {
      if (!isTypeScript(entry)) throw new CommandLineError('vernal build takes sources. Name a file like src/main.ts.');
      const inspector = new ApplicationInspector(entry, args, { ...options, compiler: true });
      return reportingCompileErrors(() => build(inspector, args, options));
    });
}

const unwrapped = (text: string): string => text.replace(/\s*\n\s*/g, ' ');

async function build(inspector: ApplicationInspector, args: readonly string[], options: BuildOptions): Promise<void> {
  const { entry } = inspector;
  const compiler = requireCompiler(entry);
  const out = realPath(options.out);
  compiler.checkReplaceable(out);

  const checked = await inspector.checkForBuild(options.profile);
  if (checked.failure) throw new CommandError(`${problemsText(checked.name, checked.failure)}\n\nNothing was built.`);
  const result = await compiler.build({
    entry,
    out,
    args,
    tsconfig: locateTsconfig(options.tsconfig),
    timeout: options.timeout * 1000,
    discovery: checked.discovery!,
  });

  const { name, deferred } = checked;
  const { resources, packages } = result;
  const warnings = [...checked.warnings, ...result.warnings];
  if (options.json) return print(toJson({ folder: out, resources, packages, warnings, deferred }));
  for (const warning of warnings) printError(oneLine(`${name}: warning: ${unwrapped(warning)}`));
  for (const problem of deferred)
    printError(oneLine(`${name}: left to the settings at start-up: ${unwrapped(problem)}`));
  const copied = packages.length > 0 ? ` and ${count(packages.length, 'copied package')}` : '';
  print(oneLine(`Built ${name} with ${count(resources.length, 'resource')}${copied}.`));
  print(`Run it with: node ${displayPath(join(out, 'main.js'))}`);
}
