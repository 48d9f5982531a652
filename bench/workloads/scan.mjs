import { classSource, namesOf, randomGraph, singletonResult } from '../harness/graph.mjs';
import { ratioCheck } from '../harness/report.mjs';
import { vernal } from '../harness/subjects.mjs';

const LOADING = {
  Imported: "context.register(...(await import('./index.js')).classes);",
  Scanned: "await context.scan(new URL('beans', import.meta.url));",
};

const importsOf = (nodes, folder) =>
  nodes.map(({ name }) => `import { ${name} } from '${folder}/${name}.js';`).join('\n');

function filesOf(graph) {
  const declaring = vernal.declare(true);
  const beans = graph.map((node) => [
    `src/beans/${node.name}.ts`,
    `${declaring.imports}
    import { tally } from '../report.js';
    ${importsOf(node.needs, '.')}
    ${classSource(node, declaring)}`,
  ]);
  return {
    ...Object.fromEntries(beans),
    'src/index.ts': `${importsOf(graph, './beans')}\nexport const classes = [${namesOf(graph)}];`,
  };
}

export default {
  name: 'scan',
  title: '500 files, from before the first is loaded to ready',
  rounds: 11,

  programs() {
    const graph = randomGraph(500);
    return Object.entries(LOADING).map(([name, load]) => ({
      name,
      expected: singletonResult(graph),
      files: {
        ...filesOf(graph),
        'src/main.ts': `${vernal.imports}
          import { report, tally } from './report.js';
          const started = performance.now();
          const context = new ApplicationContext();
          ${load}
          await context.refresh();
          const time = performance.now() - started;
          const { classes } = await import('./index.js');
          report({ sum: classes.reduce((sum, type) => sum + context.getBean(type).value, 0), ...tally }, time);`,
      },
    }));
  },

  report(medians) {
    const options = { base: medians.get('Imported').time, of: 'importing them', limit: 1.35, unit: 'ms' };
    return { checks: [ratioCheck('500 scanned files', medians.get('Scanned').time, options)] };
  },
};
