import type { Bean } from '../graph/beans.js';
import type { Arrow, Subgraph } from './subgraph.js';

interface DagreGraph {
  setGraph(options: object): this;
  setNode(id: string, size: { width: number; height: number }): void;
  setEdge(from: string, to: string, options: object): void;
  graph(): { width?: number; height?: number };
  node(id: string): Box;
  edge(from: string, to: string): { points: Point[] };
}

/** The page holds the library in a script of its own. Its declarations do not resolve under Node's module rules. */
declare const dagre: { Graph: new () => DagreGraph; layout(graph: DagreGraph): void };

/** A position in the drawing. */
export interface Point {
  readonly x: number;
  readonly y: number;
}

/** A bean's box, by its centre. */
export interface Box extends Point {
  readonly width: number;
  readonly height: number;
}

/** The position of every box and arrow. */
export interface Layout {
  readonly boxes: ReadonlyMap<Bean, Box>;
  readonly routes: ReadonlyMap<Arrow, readonly Point[]>;
}

const HEIGHT = 32;
const GAP = 12;
const MIN_ROW_WIDTH = 720;

/** Lays the connected beans out from left to right, and the others in rows below them. */
export function layOut({ beans, arrows }: Subgraph, widthOf: (bean: Bean) => number): Layout {
  const connected = new Set(arrows.flatMap(({ from, to }) => [from, to]));
  const linked = beans.filter(({ id }) => connected.has(id));
  const graph = new dagre.Graph().setGraph({ rankdir: 'LR', nodesep: 18, edgesep: 8, ranksep: 56 });
  for (const bean of linked) graph.setNode(`${bean.id}`, { width: widthOf(bean), height: HEIGHT });
  for (const { from, to } of arrows) graph.setEdge(`${from}`, `${to}`, {});
  if (linked.length > 0) dagre.layout(graph);

  const boxes = new Map(linked.map((bean) => [bean, graph.node(`${bean.id}`)]));
  const columns = new Map<number, number>();
  for (const { x, width } of boxes.values()) columns.set(x, Math.max(width, columns.get(x) ?? 0));
  const routeOf = ({ from, to }: Arrow): Point[] => {
    const { points } = graph.edge(`${from}`, `${to}`);
    return from === to ? points : route(graph.node(`${from}`), points.slice(1, -1), graph.node(`${to}`), columns);
  };
  const size = graph.graph();
  let [x, y] = [0, (size.height ?? 0) + 2 * HEIGHT];
  for (const bean of beans.filter(({ id }) => !connected.has(id))) {
    const width = widthOf(bean);
    if (x + width > Math.max(size.width ?? 0, MIN_ROW_WIDTH)) [x, y] = [0, y + HEIGHT + GAP];
    boxes.set(bean, { x: x + width / 2, y, width, height: HEIGHT });
    x += width + GAP;
  }
  return { boxes, routes: new Map(arrows.map((arrow) => [arrow, routeOf(arrow)])) };
}

/** Keeps an arrow horizontal inside each column, so that it bends only in the gaps and crosses no box. */
function route(from: Box, bends: readonly Point[], to: Box, columnWidths: ReadonlyMap<number, number>): Point[] {
  const side = Math.sign(to.x - from.x) / 2;
  const across = [from, ...bends.filter(({ x }) => columnWidths.has(x)), to].flatMap(({ x, y }) =>
    [-side, side].map((edge) => ({ x: x + edge * columnWidths.get(x)!, y })),
  );
  return [{ x: from.x + side * from.width, y: from.y }, ...across.slice(1, -1), { x: to.x - side * to.width, y: to.y }];
}
