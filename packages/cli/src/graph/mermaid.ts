import type { BeanGraph } from '@vernal/boot';
import { oneLine } from '../output/terminal.js';
import { type Edge, edgesOf } from './beans.js';

/** A Mermaid flowchart. A deferred dependency is a dotted arrow. */
export function toMermaid({ beans }: BeanGraph): string {
  return [
    'flowchart LR',
    ...beans.map(({ id, label }) => `  b${id}["${escape(label)}"]`),
    ...beans.flatMap((bean) => edgesOf(bean).map((to) => `  b${bean.id} ${arrowOf(to)} b${to.id}`)),
  ].join('\n');
}

function arrowOf({ deferred, intercepts }: Edge): string {
  return (deferred ? '-.->' : '-->') + (intercepts ? '|interceptor|' : '');
}

/** Mermaid reads HTML, Markdown and its own directives inside a label, so every special character becomes an entity. */
function escape(text: string): string {
  return oneLine(text).replace(/[^\p{L}\p{N} .]/gu, (character) => `#${character.codePointAt(0)};`) || ' ';
}
