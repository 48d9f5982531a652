import type { Command } from 'commander';
import { Application } from '../inspect/application.js';
import { count, oneLine, print, printError, toJson } from '../output/terminal.js';
import type { PlanFindings } from '../probe/protocol.js';
import { entryCommand, type EntryOptions } from './entry-command.js';

interface CheckOptions extends EntryOptions {
  readonly profile?: readonly string[];
  readonly strict?: boolean;
}

/** `vernal check`. `args` are the application's. */
export function checkCommand(args: readonly string[]): Command {
  return entryCommand('check', 'report every wiring and configuration problem')
    .option(
      '-p, --profile <names>',
      'the active profiles, separated by commas; repeat it for one check each',
      (names: string, earlier: string[] = []) => [...earlier, names],
    )
    .option('--strict', 'fail on warnings too, such as a key that matches no field')
    .action((entry: string, options: CheckOptions) => check(new Application(entry, args, options), options));
}

async function check(application: Application, { profile, strict, json }: CheckOptions): Promise<void> {
  const checks = [];
  for (const profiles of profile ?? [undefined]) {
    const findings = await application.plan({ profiles });
    const { failure, warnings, graph } = findings;
    const ok = !failure && !(strict && warnings.length > 0);
    if (!json) report(findings, profiles, ok);
    checks.push({
      ok,
      profiles: findings.activeProfiles,
      beans: graph?.beans.length,
      problems: failure?.problems ?? [],
      warnings,
    });
  }
  const ok = checks.every((each) => each.ok);
  if (json) print(toJson({ ok, checks }));
  if (!ok) process.exitCode = 1;
}

function report(findings: PlanFindings, given: string | undefined, ok: boolean): void {
  const { name, activeProfiles, failure, warnings, graph } = findings;
  const profiles = given ?? activeProfiles.join(',');
  const subject = oneLine(profiles ? `${name} (${profiles})` : name);
  for (const warning of warnings) printError(`${subject}: warning: ${oneLine(warning)}`);
  if (failure) {
    // The report's first line says that a start failed, and none was tried.
    const problems = failure.text.slice(failure.text.indexOf('\n'));
    printError(`${subject}: ${count(failure.problems.length, 'problem')}${problems}\n`);
  } else if (ok) {
    print(`${subject}: no problems in ${count(graph!.beans.length, 'bean')}`);
  } else {
    printError(`${subject}: ${count(warnings.length, 'warning')}, which --strict does not allow`);
  }
}
