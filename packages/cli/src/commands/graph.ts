import { extname } from 'node:path';
import type { BeanGraph } from '@vernal/boot';
import { type Command, Option } from 'commander';
import { CommandError } from '../errors.js';
import { toDot } from '../graph/dot.js';
import { toHtml } from '../graph/html.js';
import { toMermaid } from '../graph/mermaid.js';
import { toTree } from '../graph/tree.js';
import { Application } from '../inspect/application.js';
import { deliver } from '../output/files.js';
import { toJson } from '../output/terminal.js';
import { entryCommand, profileOption, type ProfileOptions } from './entry-command.js';

const FORMATS = { tree: toTree, mermaid: toMermaid, dot: toDot, json: toJson, html: toHtml };
const EXTENSIONS: Record<string, Format> = { '.mmd': 'mermaid', '.dot': 'dot', '.json': 'json', '.html': 'html' };

type Format = keyof typeof FORMATS;

interface GraphOptions extends ProfileOptions {
  readonly format?: Format;
  readonly out?: string;
}

/** `vernal graph`. `args` are the application's. */
export function graphCommand(args: readonly string[]): Command {
  return entryCommand('graph', 'draw the beans and what each needs')
    .addOption(profileOption())
    .addOption(
      new Option('-f, --format <format>', 'by default, what the extension of --out suggests, or else tree')
        .choices(Object.keys(FORMATS))
        .conflicts('json'),
    )
    .option('-o, --out <file>', 'write to a file')
    .action((entry: string, options: GraphOptions) => draw(new Application(entry, args, options), options));
}

async function draw(application: Application, { profile, format, out, json }: GraphOptions): Promise<void> {
  const { name, graph, failure } = await application.plan({ profiles: profile, positions: true });
  if (!graph) throw new CommandError(failure!.text);
  const chosen = format ?? (json ? 'json' : EXTENSIONS[extname(out ?? '')]) ?? 'tree';
  const render: (graph: BeanGraph, title: string) => string = FORMATS[chosen];
  deliver(render(graph, name), out);
}
