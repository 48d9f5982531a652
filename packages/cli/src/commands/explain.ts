import type { Command } from 'commander';
import { CommandError, CommandLineError } from '../errors.js';
import { explainBeans, renderBean } from '../explain/beans.js';
import { explainKey, leavesOf, renderKey } from '../explain/key.js';
import { similarNames } from '../explain/similar-names.js';
import { ApplicationInspector } from '../inspect/inspector.js';
import { oneLine, print, printError, toJson } from '../output/terminal.js';
import type { PlanResult } from '../probe/protocol.js';
import { entryCommand, profileOption, type ProfileOptions } from './entry-command.js';

const NO_BEANS = 'The application has problems, so no bean was looked for. `vernal check` lists them.';
const INCOMPLETE = 'The application has problems, so a bean may lack dependencies here. `vernal check` lists them.';

/** `vernal explain`. `args` are passed to the application. */
export function explainCommand(args: readonly string[]): Command {
  return entryCommand('explain', "show where a setting's value comes from, or why a bean is there")
    .argument('<name>', 'a key or a prefix; or the name, class or token of a bean')
    .addOption(profileOption())
    .action((entry: string, name: string, options: ProfileOptions) =>
      explain(new ApplicationInspector(entry, args, options), name, options),
    );
}

async function explain(
  inspector: ApplicationInspector,
  name: string,
  { profile, json }: ProfileOptions,
): Promise<void> {
  if (name.trim() === '') throw new CommandLineError('Name a key or a bean.');
  const result = await inspector.plan({ profiles: profile, key: name, properties: true, positions: true });
  const { graph, failure, settings = [], properties = [] } = result;
  const key = explainKey(name, settings, properties);
  const beans = graph ? explainBeans(name, graph) : [];
  if (!key && beans.length === 0) throw new CommandError(graph ? notFound(name, result) : failure!.text);

  const sections = [...(key ? [renderKey(key)] : []), ...beans.map(renderBean)];
  print(json ? toJson({ key, beans }) : sections.map((lines) => lines.map(oneLine).join('\n')).join('\n\n'));
  if (failure) printError(`\n${graph ? INCOMPLETE : NO_BEANS}`);
}

function notFound(name: string, { graph, failure, properties = [], keys = [] }: PlanResult): string {
  const beans = [...graph!.beans, ...graph!.switchedOff.map(({ bean, tokens }) => ({ ...bean, tokens }))];
  const boundKeys = properties.flatMap((each) => leavesOf(each.properties).map(({ key }) => key));
  // Variables are left out, since most have nothing to do with the application.
  const allKeys = [...boundKeys, ...keys.filter((key) => key !== key.toUpperCase())];
  const similar = similarNames(name, [
    ...beans.flatMap(({ label, name, tokens }) => [label, name, ...tokens]),
    ...allKeys.flatMap((key) => key.split('.').map((_, index, parts) => parts.slice(0, index + 1).join('.'))),
  ]);
  const hint = similar.length > 0 ? ` Did you mean ${similar.join(', ')}?` : '';
  const message = oneLine(`No source sets ${name}, no class binds it, and no bean has that name.${hint}`);
  return failure ? `${message}\nThe application also has problems. \`vernal check\` lists them.` : message;
}
