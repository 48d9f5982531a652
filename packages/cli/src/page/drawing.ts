import type { Bean } from '../graph/beans.js';
import { captionOf } from './caption.js';
import { svg } from './dom.js';
import { type Box, layOut, type Point } from './layout.js';
import type { Subgraph } from './subgraph.js';

const textMeasurer = document.createElement('canvas').getContext('2d')!;

/** The subgraph as one SVG group, in which each bean is a link. */
export function draw(subgraph: Subgraph, selected: Bean | undefined): SVGElement {
  textMeasurer.font = getComputedStyle(document.body).font;
  const { boxes, routes } = layOut(subgraph, (bean) => Math.ceil(textMeasurer.measureText(captionOf(bean)).width) + 28);
  const arrows = Array.from(routes, ([{ from, to, deferred }, points]) => {
    const isNear = from === selected?.id || to === selected?.id;
    const d = curveThrough(points);
    return svg('path', { class: `arrow${deferred ? ' deferred' : ''}${isNear ? ' near' : ''}`, d });
  });
  const beans = Array.from(boxes, ([bean, box]) => drawBean(bean, box, bean === selected, subgraph));
  return svg('g', {}, ...arrows, ...beans);
}

function drawBean(bean: Bean, { x, y, width, height }: Box, isSelected: boolean, { arrows }: Subgraph): SVGElement {
  const neighbours = new Set([...bean.dependencies, ...bean.dependents].map(({ id }) => id));
  const drawn = new Set(arrows.flatMap(({ from, to }) => (from === bean.id ? to : to === bean.id ? from : [])));
  const more = neighbours.size - drawn.size;
  const [left, top] = [x - width / 2, y - height / 2];
  return svg(
    'a',
    { href: `#${bean.id}`, class: `bean ${bean.kind}${isSelected ? ' selected' : ''}` },
    svg('title', {}, more > 0 ? `${bean.label}: ${more} more links` : bean.label),
    svg('rect', { x: left, y: top, width, height, rx: 7 }),
    svg('text', { x, y }, captionOf(bean)),
    ...(more > 0 ? [svg('text', { class: 'more', x: left + width - 6, y: top }, `+${more}`)] : []),
  );
}

/** A curve that is horizontal at each point. */
function curveThrough([first, ...rest]: readonly Point[]): string {
  const curves = rest.map(({ x, y }, index) => {
    const previous = rest[index - 1] ?? first!;
    const middle = (previous.x + x) / 2;
    return `C${middle},${previous.y} ${middle},${y} ${x},${y}`;
  });
  return `M${first!.x},${first!.y} ${curves.join(' ')}`;
}
