import { readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import type { BeanGraph } from '@vernal/boot';
import { type Bean, beansOf } from './beans.js';

/** The data that the page's script receives. */
export interface PageData {
  readonly title: string;
  readonly beans: readonly Bean[];
}

/** One page that holds its data, its styles and its scripts, and makes no request. */
export function toHtml(graph: BeanGraph, title: string): string {
  const assets = join(__dirname, '..', 'assets');
  const dagre = join(dirname(require.resolve('@dagrejs/dagre')), 'dagre.min.js');
  const data: PageData = { title, beans: beansOf(graph) };
  const head = [
    `<style>${read(join(assets, 'graph.css'))}</style>`,
    // Users' text reaches the page only here, and without a `<` it cannot end the element.
    `<script type="application/json" id="data">${JSON.stringify(data).replaceAll('<', '\\u003c')}</script>`,
    `<script>${read(`${dagre}.LEGAL.txt`)}\n${read(dagre)}</script>`,
    `<script type="module">${read(require.resolve('#page'))}</script>`,
  ];
  return read(join(assets, 'graph.html')).replace('</head>', (end) => [...head, end].join('\n'));
}

function read(file: string): string {
  return readFileSync(file, 'utf8').replace(/^\/\/# sourceMappingURL=.*$/m, '');
}
