import type { Command } from 'commander';
import { CommandError, CommandLineError } from '../errors.js';
import { explainBeans, renderBean } from '../explain/beans.js';
import { explainKey, renderKey } from '../explain/key.js';
import { Application } from '../inspect/application.js';
import { oneLine, print, printError, toJson } from '../output/terminal.js';
import type { PlanFindings } from '../probe/protocol.js';
import { entryCommand, profileOption, type ProfileOptions } from './entry-command.js';

/** `vernal explain`. `args` are the application's. */
export function explainCommand(args: readonly string[]): Command {
  return entryCommand('explain', "show where a setting's value comes from, or why a bean is there")
    .argument('<name>', 'a key or a prefix; or the name, class or token of a bean')
    .addOption(profileOption())
    .action((entry: string, name: string, options: ProfileOptions) =>
      explain(new Application(entry, args, options), name, options),
    );
}

async function explain(application: Application, name: string, { profile, json }: ProfileOptions): Promise<void> {
  if (name.trim() === '') throw new CommandLineError('Name a key or a bean.');
  const findings = await application.plan({ profiles: profile, key: name, properties: true, positions: true });
  const { graph, failure, settings = [], properties = [] } = findings;
  const key = explainKey(name, settings, properties);
  const beans = graph ? explainBeans(name, graph) : [];
  if (!key && beans.length === 0) throw new CommandError(failure?.text ?? notFound(name, findings));

  const sections = [...(key ? [renderKey(key)] : []), ...beans.map(renderBean)];
  print(json ? toJson({ key, beans }) : sections.map((lines) => lines.map(oneLine).join('\n')).join('\n\n'));
  if (failure) printError('\nThe application has problems, so no bean was looked for. `vernal check` lists them.');
}

function notFound(name: string, { graph }: PlanFindings): string {
  const labels = [...graph!.beans, ...graph!.switchedOff.map(({ bean }) => bean)].map(({ label }) => label);
  const similar = [...new Set(labels.filter((label) => label.toLowerCase().includes(name.toLowerCase())))];
  const hint = similar.length > 0 ? ` Similar beans: ${similar.slice(0, 5).join(', ')}.` : '';
  return oneLine(`No source sets ${name}, no class binds it, and no bean has that name.${hint}`);
}
