import type { Command } from 'commander';
import { ApplicationInspector } from '../inspect/inspector.js';
import { oneLine, print, printError, problemsText, toJson } from '../output/terminal.js';
import type { MigratedDatabase } from '../probe/protocol.js';
import { entryCommand, profileOption, type ProfileOptions } from './entry-command.js';

interface MigrateOptions extends ProfileOptions {
  readonly apply?: boolean;
  readonly repair?: boolean;
}

/** `vernal migrate`. `args` are passed to the application. */
export function migrateCommand(args: readonly string[]): Command {
  return entryCommand('migrate', "show the state of the database's migrations, or apply them")
    .addOption(profileOption())
    .option('--apply', 'apply the pending migrations')
    .option('--repair', 'make the history agree with changed, renamed and missing files, and remove failures from it')
    .action((entry: string, options: MigrateOptions) =>
      migrate(new ApplicationInspector(entry, args, options), options),
    );
}

async function migrate(
  inspector: ApplicationInspector,
  { profile, apply, repair, json }: MigrateOptions,
): Promise<void> {
  const { name, databases, failure } = await inspector.migrate({ profiles: profile, apply, repair });
  if (failure) process.exitCode = 1;
  if (json) return print(toJson({ ok: !failure, databases, problems: failure?.problems ?? [] }));
  for (const database of databases) print(render(name, database).map(oneLine).join('\n'));
  if (failure) printError(problemsText(name, failure));
}

function render(name: string, { kind, version, migrations, repaired }: MigratedDatabase): string[] {
  const pending = migrations.filter(({ state }) => state === 'pending').length;
  const widthOf = (column: 'state' | 'script'): number => Math.max(...migrations.map((each) => each[column].length));
  const [stateWidth, scriptWidth] = [widthOf('state'), widthOf('script')];
  return [
    ...repaired.map(({ script, state }) => `Repaired the history of ${script}, which was ${state}`),
    `${name} (${kind}): ${version === undefined ? 'no version applied' : `at version ${version}`}, ${pending} pending`,
    ...migrations.map(({ state, script, installedOn = '' }) =>
      `  ${state.padEnd(stateWidth)}  ${script.padEnd(scriptWidth)}  ${installedOn}`.trimEnd(),
    ),
  ];
}
