import type { Command } from 'commander';
import { CommandError } from '../errors.js';
import { ApplicationInspector } from '../inspect/inspector.js';
import { writeOutput } from '../output/files.js';
import { oneLine, printError, problemsText, toJson } from '../output/terminal.js';
import { entryCommand, profileOption, type ProfileOptions } from './entry-command.js';

interface OpenApiOptions extends ProfileOptions {
  readonly out?: string;
}

/** `vernal openapi`. `args` are passed to the application. */
export function openApiCommand(args: readonly string[]): Command {
  return entryCommand('openapi', "write the OpenAPI document of the application's controllers")
    .addOption(profileOption())
    .option('-o, --out <file>', 'write to a file')
    .action((entry: string, options: OpenApiOptions) =>
      openApi(new ApplicationInspector(entry, args, options), options),
    );
}

/** Any problem stops it, because a document could silently lack the routes that the problem is about. */
async function openApi(inspector: ApplicationInspector, { profile, out }: OpenApiOptions): Promise<void> {
  const { name, failure, warnings, openApi: document } = await inspector.plan({ profiles: profile, openApi: true });
  if (failure) throw new CommandError(problemsText(name, failure));
  if (!document)
    throw new CommandError(
      `${oneLine(name)} has no controllers to describe. Add @vernal/starter-rest to its dependencies.`,
    );
  for (const warning of warnings) printError(`${oneLine(name)}: warning: ${oneLine(warning)}`);
  writeOutput(toJson(document), out);
}
