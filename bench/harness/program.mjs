// Writes the programs that are measured: TypeScript projects below bench/dist, compiled as `tsc` would compile them.
import { cpSync, existsSync, mkdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';
import { root } from '../../scripts/workspaces.mjs';
import { classSource, namesOf } from './graph.mjs';

const output = join(root, 'bench', 'dist');

/** The options with which every program is compiled. */
export const COMPILER_OPTIONS = { target: 'es2023', experimentalDecorators: true, emitDecoratorMetadata: true };

/** A program that ends by itself calls this `report`, and prints nothing else. */
const REPORT = `
export const tally = { built: 0 };

export function report(result: object, time?: number): void {
  // Linux hands a parent's maxRSS on to its child, so the process's own high-water mark is read there.
  const kilobytes = process.platform === 'linux'
    ? Number(/VmHWM:\\s*(\\d+)/.exec(process.getBuiltinModule('fs').readFileSync('/proc/self/status', 'utf8'))[1])
    : process.resourceUsage().maxRSS;
  console.log(JSON.stringify({ result, time, memory: kilobytes / 1024 }));
}`;

/** Copies the built packages to where programs find them, so that they lie on disk as an installed peer does. */
export function installVernal() {
  for (const name of ['core', 'boot', 'autoconfigure', 'starter-cache', 'starter-fastify']) {
    const target = join(output, 'node_modules', '@vernal', name);
    rmSync(target, { recursive: true, force: true });
    // A package has a node_modules of its own where the repository's root holds another version of a dependency.
    for (const part of ['package.json', 'dist', 'node_modules']) {
      const source = join(root, 'packages', name, part);
      if (existsSync(source)) cpSync(source, join(target, part), { recursive: true });
    }
  }
  // The cache written by hand uses the same version as the starter.
  const lruCache = createRequire(join(root, 'packages/starter-cache/package.json')).resolve('lru-cache');
  cpSync(lruCache.replace(/(?<=lru-cache)[\\/]dist.*/, ''), join(output, 'node_modules/lru-cache'), {
    recursive: true,
  });
}

/** Writes a project, unless it is there already, and gives its folder. `src/x.ts` is compiled to `src/x.js`. */
export function writeProgram(workload, { name, manifest, files, keepsTypeScript }) {
  const directory = join(output, workload, name.toLowerCase().replace(/\W+/g, '-').replace(/-$/, ''));
  const all = { 'package.json': JSON.stringify({ type: 'module', ...manifest }), 'src/report.ts': REPORT, ...files };
  if (keepsTypeScript)
    all['tsconfig.json'] = JSON.stringify({ compilerOptions: { ...COMPILER_OPTIONS, module: 'nodenext' } });
  const record = join(directory, 'sources.json');
  if (existsSync(record) && readFileSync(record, 'utf8') === JSON.stringify(all)) return directory;

  rmSync(directory, { recursive: true, force: true });
  for (const [path, text] of Object.entries(all)) {
    mkdirSync(dirname(join(directory, path)), { recursive: true });
    if (keepsTypeScript || !path.endsWith('.ts')) writeFileSync(join(directory, path), text);
    else writeFileSync(join(directory, path.replace(/\.ts$/, '.js')), compile(text, manifest?.type));
  }
  writeFileSync(record, JSON.stringify(all));
  return directory;
}

/** A program in which a subject starts a graph, between the statements of `before` and those of `after`. */
export function graphProgram(subject, graph, { type = 'module', isShared = true, before = '', after }) {
  const declaring = subject.declare(isShared);
  const body = `${before}
    ${subject.start(graph, isShared)}
    const get = (index: number) => ${subject.get({ type: 'classes[index]', index: 'index' }, isShared)};
    ${after}`;
  return {
    name: subject.name,
    manifest: { type, ...subject.manifest },
    files: {
      'src/classes.ts': `${declaring.imports ?? ''}
        import { tally } from './report.js';
        ${graph.map((node) => classSource(node, declaring)).join('')}
        export const classes = [${namesOf(graph)}];`,
      'src/main.ts': `import { classes } from './classes.js';
        import { report, tally } from './report.js';
        ${subject.imports ?? ''}
        ${type === 'module' ? body : `void (async () => { ${body} })();`}`,
    },
  };
}

/** Statements that add up the value of every class of a {@link graphProgram}. */
export const ADD_UP = 'let sum = 0; for (let index = 0; index < classes.length; index++) sum += get(index).value;';

function compile(source, type) {
  const compilerOptions = { ...COMPILER_OPTIONS, module: type === 'commonjs' ? 'commonjs' : 'es2022' };
  return createRequire(import.meta.url)('typescript').transpileModule(source, { compilerOptions }).outputText;
}
