import type { Command } from 'commander';
import { CommandError } from '../errors.js';
import { ApplicationInspector } from '../inspect/inspector.js';
import { writeOutput } from '../output/files.js';
import { toJson } from '../output/terminal.js';
import { toSchema } from '../schema/document.js';
import { entryCommand, profileOption, type ProfileOptions } from './entry-command.js';

interface SchemaOptions extends ProfileOptions {
  readonly out?: string;
}

/** `vernal schema`. `args` are passed to the application. */
export function schemaCommand(args: readonly string[]): Command {
  return entryCommand('schema', 'write a JSON Schema of every bound property, for editors')
    .addOption(profileOption())
    .option('-o, --out <file>', 'write to a file')
    .action((entry: string, options: SchemaOptions) => schema(new ApplicationInspector(entry, args, options), options));
}

/** Problems in the plan are ignored, because a schema is most useful while the settings are still wrong. */
async function schema(inspector: ApplicationInspector, { profile, out }: SchemaOptions): Promise<void> {
  const query = { profiles: profile, properties: true, ignoreExclusions: true };
  const { name, properties, failure } = await inspector.plan(query);
  if (failure && !properties?.length) throw new CommandError(failure.text);
  writeOutput(toJson(toSchema(name, properties!)), out);
}
