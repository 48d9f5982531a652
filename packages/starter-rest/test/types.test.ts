import { join } from 'node:path';
import type { Program } from 'typescript';
import { nodeRequire } from './node-require.js';

const ts: typeof import('typescript') = nodeRequire('typescript');

// The file marks each line that must not compile with `@ts-expect-error`, which is an error where it does.
const file = join(__dirname, 'types', 'controllers.ts');
const host = { ...ts.createCompilerHost({}), jsDocParsingMode: ts.JSDocParsingMode.ParseForTypeErrors };
let previous: Program | undefined;

test.each([
  ['legacy', { experimentalDecorators: true }],
  ['standard', {}],
])('the compiler checks methods against their schemas, under %s decorators', (_, decorators) => {
  const options = {
    ...decorators,
    strict: true,
    module: ts.ModuleKind.Node20,
    lib: ['lib.es2023.d.ts'],
    types: ['node'],
    skipLibCheck: true,
  };
  // Parsing the libraries' declarations takes most of the time, so the second run reuses them.
  const getSourceFile: typeof host.getSourceFile = (name, ...rest) =>
    (name === file ? undefined : previous?.getSourceFile(name)) ?? host.getSourceFile(name, ...rest);
  const program = ts.createProgram([file], options, { ...host, getSourceFile });
  previous = program;
  const source = program.getSourceFile(file);
  expect(
    ts.formatDiagnostics([...program.getSyntacticDiagnostics(source), ...program.getSemanticDiagnostics(source)], host),
  ).toBe('');
});
