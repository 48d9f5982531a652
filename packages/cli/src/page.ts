// The script of the HTML graph. It runs in a browser, so it imports only types from the rest of the command.
import type { Bean } from './graph/beans.js';
import type { PageData } from './graph/html.js';
import { describe } from './page/details.js';
import { byId } from './page/dom.js';
import { draw } from './page/drawing.js';
import { BeanList } from './page/list.js';
import { neighbourhood, wholeGraph } from './page/subgraph.js';
import { Viewport } from './page/viewport.js';

const { title, beans } = JSON.parse(byId('data').textContent) as PageData;
const on = beans.filter(({ kind }) => kind !== 'off');
const whole = wholeGraph(on);
const list = new BeanList(beans);
const viewport = new Viewport(byId('canvas'));
const number = (amount: number): string => amount.toLocaleString('en');

/** The selection is kept in the URL, so that links and the back button work. */
function showSelection(): void {
  const selected =
    beans[Number(/^#(\d+)$/.exec(location.hash)?.[1])] ?? (whole ? undefined : rootWithMostDependencies());
  const subgraph = selected ? neighbourhood(selected, beans) : whole!;
  viewport.show(draw(subgraph, selected));
  list.mark(selected);
  byId('details').replaceChildren(...(selected ? describe(selected, beans) : []));
  byId('details').hidden = !selected;
  byId('all').hidden = !selected || !whole;
  byId('caption').textContent = !selected
    ? 'An arrow points to what a bean needs. Click a bean to focus on it.'
    : selected.kind === 'off'
      ? 'This bean is switched off.'
      : `${number(subgraph.beans.length)} of ${number(on.length)} beans. Click one to move there.`;
  viewport.fit();
}

/** The bean that is selected first in a graph that is too large to draw completely. */
function rootWithMostDependencies(): Bean {
  const roots = on.filter(({ dependents }) => dependents.length === 0);
  return (roots.length > 0 ? roots : on).reduce((a, b) => (b.dependencies.length > a.dependencies.length ? b : a));
}

document.title = `${title}: beans`;
byId('title').textContent = title;
byId('counts').textContent = `${number(on.length)} beans, ${number(beans.length - on.length)} switched off`;
byId('fit').addEventListener('click', () => viewport.fit());
byId('zoom-in').addEventListener('click', () => viewport.zoom(1.25));
byId('zoom-out').addEventListener('click', () => viewport.zoom(0.8));
addEventListener('hashchange', showSelection);
showSelection();
