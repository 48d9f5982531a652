import type { BeanGraph } from '@vernal/boot';
import { oneLine } from '../output/terminal.js';
import { type Edge, edgesOf } from './beans.js';

/** A Graphviz graph. A deferred dependency is a dashed arrow. */
export function toDot({ beans }: BeanGraph, title: string): string {
  return [
    `digraph ${quote(title)} {`,
    '  rankdir=LR;',
    '  node [shape=box, style=rounded, fontname="sans-serif"];',
    ...beans.map(({ id, label }) => `  b${id} [label=${quote(label)}];`),
    ...beans.flatMap((bean) => edgesOf(bean).map((to) => `  b${bean.id} -> b${to.id}${attributesOf(to)};`)),
    '}',
  ].join('\n');
}

function attributesOf({ deferred, intercepts }: Edge): string {
  const attributes = [deferred && 'style=dashed', intercepts && 'label="interceptor"'].filter(Boolean);
  return attributes.length > 0 ? ` [${attributes.join(', ')}]` : '';
}

/** Graphviz expands both backslash escapes and HTML entities in a label. */
function quote(text: string): string {
  return `"${oneLine(text).replace(/["\\]/g, '\\$&').replaceAll('&', '&amp;')}"`;
}
