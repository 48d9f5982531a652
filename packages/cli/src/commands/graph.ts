import { extname } from 'node:path';
import type { BeanGraph } from '@vernal/boot';
import { type Command, Option } from 'commander';
import { CommandError } from '../errors.js';
import { toDot } from '../graph/dot.js';
import { toHtml } from '../graph/html.js';
import { toMermaid } from '../graph/mermaid.js';
import { onlyOwnBeans } from '../graph/own-beans.js';
import { toTree } from '../graph/tree.js';
import { ApplicationInspector } from '../inspect/inspector.js';
import { writeOutput } from '../output/files.js';
import { problemsText, toJson } from '../output/terminal.js';
import { entryCommand, profileOption, type ProfileOptions } from './entry-command.js';

const FORMATS = { tree: toTree, mermaid: toMermaid, dot: toDot, json: toJson, html: toHtml };
const EXTENSIONS: Record<string, Format> = { '.mmd': 'mermaid', '.dot': 'dot', '.json': 'json', '.html': 'html' };

type Format = keyof typeof FORMATS;

interface GraphOptions extends ProfileOptions {
  readonly format?: Format;
  readonly out?: string;
  readonly all?: boolean;
}

/** `vernal graph`. `args` are passed to the application. */
export function graphCommand(args: readonly string[]): Command {
  return entryCommand('graph', 'draw the beans and what each needs')
    .addOption(profileOption())
    .addOption(
      new Option('-f, --format <format>', 'by default, what the extension of --out suggests, or else tree')
        .choices(Object.keys(FORMATS))
        .conflicts('json'),
    )
    .option('-a, --all', "also draw the beans of Vernal and of starters that the application's beans do not use")
    .option('-o, --out <file>', 'write to a file')
    .action((entry: string, options: GraphOptions) => draw(new ApplicationInspector(entry, args, options), options));
}

async function draw(inspector: ApplicationInspector, { profile, format, out, json, all }: GraphOptions): Promise<void> {
  const { name, graph, libraryFiles = [], failure } = await inspector.plan({ profiles: profile, positions: true });
  if (!graph) throw new CommandError(failure!.text);
  const chosen = format ?? (json ? 'json' : EXTENSIONS[extname(out ?? '')]) ?? 'tree';
  const render: (graph: BeanGraph, title: string) => string = FORMATS[chosen];
  writeOutput(render(all ? graph : onlyOwnBeans(graph, libraryFiles), name), out);
  if (failure)
    throw new CommandError(
      `\nThe graph lacks the dependencies that could not be resolved.\n${problemsText(name, failure)}`,
    );
}
