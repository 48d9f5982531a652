import type { Command } from 'commander';
import { CommandError } from '../errors.js';
import { Application } from '../inspect/application.js';
import { deliver } from '../output/files.js';
import { toJson } from '../output/terminal.js';
import { toSchema } from '../schema/document.js';
import { entryCommand, profileOption, type ProfileOptions } from './entry-command.js';

interface SchemaOptions extends ProfileOptions {
  readonly out?: string;
}

/** `vernal schema`. `args` are the application's. */
export function schemaCommand(args: readonly string[]): Command {
  return entryCommand('schema', 'write a JSON Schema of every bound property, for editors')
    .addOption(profileOption())
    .option('-o, --out <file>', 'write to a file')
    .action((entry: string, options: SchemaOptions) => schema(new Application(entry, args, options), options));
}

/** A problem in the plan does not stop it: a schema is most useful while the settings are still wrong. */
async function schema(application: Application, { profile, out }: SchemaOptions): Promise<void> {
  const question = { profiles: profile, properties: true, ignoreExclusions: true };
  const { name, properties, failure } = await application.plan(question);
  if (failure && !properties?.length) throw new CommandError(failure.text);
  deliver(toJson(toSchema(name, properties!)), out);
}
