import type { BeanGraph, BeanGraphNode } from '@vernal/boot';
import { oneLine } from '../output/terminal.js';
import { type Edge, edgesOf } from './beans.js';

/** A branch that goes deeper is continued as a new tree, so that a long chain still fits a terminal. */
const MAX_DEPTH = 20;

/** A tree below each bean that no other needs. A bean's dependencies are listed once. */
export function toTree({ beans }: BeanGraph): string {
  const needed = new Set(beans.flatMap(({ dependencies }) => dependencies.map(({ id }) => id)));
  const shown = new Set<BeanGraphNode>();
  const postponed: BeanGraphNode[] = [];
  const lines: string[] = [];

  const visit = (bean: BeanGraphNode, from: Edge | undefined, branch: string, indent: string, depth: number): void => {
    const edges = edgesOf(bean);
    const elsewhere = edges.length > 0 && (shown.has(bean) ? 'see above' : depth === MAX_DEPTH && 'see below');
    const notes = [
      from?.intercepts && 'interceptor',
      bean.scope !== 'singleton' && bean.scope,
      bean.lazy && 'lazy',
      from?.deferred && 'deferred',
      elsewhere,
    ];
    const suffix = notes.some(Boolean) ? ` (${notes.filter(Boolean).join(', ')})` : '';
    lines.push(branch + oneLine(bean.label + suffix));
    if (elsewhere) return void postponed.push(bean);
    shown.add(bean);
    for (const [index, edge] of edges.entries()) {
      const [fork, trunk] = index === edges.length - 1 ? ['└─ ', '   '] : ['├─ ', '│  '];
      visit(beans[edge.id]!, edge, indent + fork, indent + trunk, depth + 1);
    }
  };

  // The roots come first. The other beans follow, so that those reached only through a cycle are shown too.
  for (const root of [...beans.filter(({ id }) => !needed.has(id)), ...beans]) {
    for (let bean: BeanGraphNode | undefined = root; bean; bean = postponed.shift()) {
      if (!shown.has(bean)) visit(bean, undefined, '', '', 0);
    }
  }
  return lines.join('\n');
}
