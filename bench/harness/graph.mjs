// The class graphs that every subject is given, and what a correct container computes from them.

const MODULUS = 1_000_003;

const node = (id, needs) => ({ id, name: `Bean${id}`, variable: `bean${id}`, needs });

/** Classes that each need up to three earlier ones. The seed is fixed, so every run sees the same graph. */
export function randomGraph(size) {
  let seed = 1;
  const below = (limit) => (seed = (seed * 48271) % 2147483647) % limit;
  const graph = [];
  for (let id = 0; id < size; id++) {
    const needs = Array.from({ length: Math.min(id, below(4)) }, () => graph[below(id)]);
    graph.push(node(id, [...new Set(needs)]));
  }
  return graph;
}

/** Ten classes: a root, which comes last, with three branches of two leaves each. */
export function treeGraph() {
  const leaves = [0, 1, 2, 3, 4, 5].map((id) => node(id, []));
  const branches = [0, 1, 2].map((index) => node(6 + index, leaves.slice(2 * index, 2 * index + 2)));
  return [...leaves, ...branches, node(9, branches)];
}

/** The source of one class. Its `value` depends on each dependency and on their order. */
export function classSource({ id, name, needs }, { decorator = '', parameterDecorator = '' }) {
  const parameters = needs.map((need) => `${parameterDecorator} readonly ${need.variable}: ${need.name}`);
  const terms = needs.map((need, index) => ` + ${index + 2} * ${need.variable}.value`);
  return `${decorator}
export class ${name} {
  readonly value: number;
  constructor(${parameters.join(', ')}) {
    this.value = (${id + 1}${terms.join('')}) % ${MODULUS};
    tally.built++;
  }
}
`;
}

/** The `value` of each class, worked out without running any. */
export function valuesOf(graph) {
  const values = [];
  for (const { id, needs } of graph) {
    values.push(needs.reduce((sum, need, index) => sum + (index + 2) * values[need.id], id + 1) % MODULUS);
  }
  return values;
}

/** What a program must report once it has built each class once and added up their values. */
export function singletonResult(graph) {
  return { sum: valuesOf(graph).reduce((sum, value) => sum + value), built: graph.length };
}

/** The names of the classes, for a list in source text. */
export const namesOf = (graph) => graph.map(({ name }) => name).join(', ');
