import { join } from 'node:path';
import ts from 'typescript';

// The file marks each line that must not compile with `@ts-expect-error`, which is an error where it does.
test('the compiler checks a replacement against its token', () => {
  const program = ts.createProgram([join(__dirname, 'types/overrides.ts')], {
    strict: true,
    module: ts.ModuleKind.Node20,
    target: ts.ScriptTarget.ES2023,
    lib: ['lib.es2023.d.ts', 'lib.esnext.disposable.d.ts'],
    types: [],
    skipLibCheck: true,
    noEmit: true,
  });
  expect(ts.formatDiagnostics(ts.getPreEmitDiagnostics(program), ts.createCompilerHost({}))).toBe('');
});
