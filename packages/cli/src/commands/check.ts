import type { Command } from 'commander';
import { ApplicationInspector } from '../inspect/inspector.js';
import { count, oneLine, print, printError, problemsText, toJson } from '../output/terminal.js';
import type { PlanResult } from '../probe/protocol.js';
import { entryCommand, type EntryOptions } from './entry-command.js';

interface CheckOptions extends EntryOptions {
  readonly profile?: readonly string[];
  readonly strict?: boolean;
}

/** `vernal check`. `args` are passed to the application. */
export function checkCommand(args: readonly string[]): Command {
  return entryCommand('check', 'report every wiring and configuration problem')
    .option(
      '-p, --profile <names>',
      'the active profiles, separated by commas; repeat it for one check each',
      (names: string, earlier: string[] = []) => [...earlier, names],
    )
    .option('--strict', 'fail on warnings too, such as a key that matches no field')
    .action((entry: string, options: CheckOptions) => check(new ApplicationInspector(entry, args, options), options));
}

async function check(inspector: ApplicationInspector, { profile, strict, json }: CheckOptions): Promise<void> {
  const checks = [];
  for (const profiles of profile ?? [undefined]) {
    const result = await inspector.plan({ profiles });
    const { failure, warnings, graph } = result;
    const ok = !failure && !(strict && warnings.length > 0);
    if (!json) report(result, profiles, ok);
    checks.push({
      ok,
      profiles: result.activeProfiles,
      beans: failure ? undefined : graph?.beans.length,
      problems: failure?.problems ?? [],
      warnings,
    });
  }
  const ok = checks.every((each) => each.ok);
  if (json) print(toJson({ ok, checks }));
  if (!ok) process.exitCode = 1;
}

function report(result: PlanResult, given: string | undefined, ok: boolean): void {
  const { name, activeProfiles, failure, warnings, graph } = result;
  const profiles = given ?? activeProfiles.join(',');
  const subject = oneLine(profiles ? `${name} (${profiles})` : name);
  for (const warning of warnings) printError(`${subject}: warning: ${oneLine(warning)}`);
  if (failure) {
    printError(`${problemsText(subject, failure)}\n`);
  } else if (ok) {
    print(`${subject}: no problems in ${count(graph!.beans.length, 'bean')}`);
  } else {
    printError(`${subject}: ${count(warnings.length, 'warning')}, which --strict does not allow`);
  }
}
