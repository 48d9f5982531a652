import { readFileSync } from 'node:fs';
import { dirname, isAbsolute, posix, resolve } from 'node:path';
import { stripVTControlCharacters } from 'node:util';
import type { Plugin } from 'rolldown';
import type { Compiler } from '../compile/compiler.js';
import type { Output } from '../emit/lower.js';
import { CompileError } from '../project/compile-error.js';
import { isSourceFile } from '../project/paths.js';
import type { Contents } from './contents.js';
import type { Discovery } from './discovery.js';
import { ImportResolver } from './imports.js';
import { renderIndex } from './index-module.js';
import { relocate } from './locations.js';
import { toScript } from './script.js';

const ENTRY = '\0vernal:entry';
const INDEX = '\0vernal:index';

/** What a bundle is made from. */
export interface BundleInputs {
  readonly entry: string;
  readonly discovery: Discovery;
  readonly compiler: Compiler;
  readonly contents: Contents;
}

/** The application and its libraries as one script. `contents` learns what else the build needs. */
export async function bundle(inputs: BundleInputs): Promise<Output> {
  const imports = new ImportResolver(inputs.contents, inputs.compiler.project);
  for (;;) {
    const output = await runBundler(inputs, imports);
    if (!imports.takeBackOmissions()) return output;
  }
}

async function runBundler(inputs: BundleInputs, imports: ImportResolver): Promise<Output> {
  const { contents } = inputs;
  const { build } = require('rolldown') as typeof import('rolldown');
  const { output } = await build({
    input: ENTRY,
    cwd: contents.application.directory,
    platform: 'node',
    tsconfig: false,
    write: false,
    logLevel: 'silent',
    makeAbsoluteExternalsRelative: false,
    plugins: [applicationPlugin(inputs, imports)],
    output: {
      format: 'esm',
      codeSplitting: false,
      // Beans, loggers and reports are named after classes.
      keepNames: true,
      charset: 'ascii',
      comments: { legal: true, annotation: false, jsdoc: false },
      sourcemap: 'hidden',
      sourcemapPathTransform: (source, mapFile) => {
        const file = resolve(dirname(mapFile), source);
        return source.includes('\0') ? 'app.js' : posix.relative('lib', contents.layout.pathOf(file));
      },
    },
  }).catch(rethrowFirst);
  const [{ code, map }] = output;
  // A report quotes the application's own sources only.
  const sourcesContent = map!.sources.map((source, index) =>
    source?.startsWith('node_modules/') && !isSourceFile(source) ? null : map!.sourcesContent?.[index],
  );
  return {
    code: `${code}//# sourceMappingURL=app.js.map\n`,
    map: JSON.stringify({ ...map, file: 'app.js', sourcesContent }),
  };
}

function applicationPlugin({ entry, discovery, compiler, contents }: BundleInputs, imports: ImportResolver): Plugin {
  const { project } = compiler;
  const { layout } = contents;
  return {
    name: 'vernal',
    resolveId(specifier, importer, { kind }) {
      if (specifier === ENTRY || specifier === INDEX) return specifier;
      return imports.resolve(specifier, importer && isAbsolute(importer) ? importer : entry, kind);
    },
    load(id) {
      if (id === ENTRY) return `import ${JSON.stringify(INDEX)};\nimport ${JSON.stringify(entry)};`;
      if (id === INDEX) return renderIndex(discovery, layout, project);
      if (!isSourceFile(id)) return undefined;
      const options = { file: id, format: project.formatOf(id), sourcePath: layout.pathOf(id) };
      const { code, map } = compiler.compile(readFileSync(id, 'utf8'), options);
      return { code, map, moduleType: 'js' };
    },
    transform(text, id, { moduleType }) {
      if (!isAbsolute(id)) return undefined;
      const placement = { path: layout.pathOf(id), isEntry: id === entry, isOwn: contents.isOwn(id) };
      const relocated = moduleType === 'js' ? relocate(text, id, placement) : undefined;
      contents.addModule(id, text, relocated);
      return relocated && { code: relocated.code, map: relocated.map };
    },
    renderChunk: (text) => toScript(text, contents.complete()),
  };
}

/** The bundler wraps what a plugin throws, and colours its own errors. */
function rethrowFirst(error: Error & { errors?: Error[] }): never {
  const first = error.errors?.[0] ?? error;
  throw new CompileError(stripVTControlCharacters(first.message), { cause: error });
}
