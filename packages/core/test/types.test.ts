import { join } from 'node:path';
import ts from 'typescript';

// The files in `types/` mark each line that must not compile with `@ts-expect-error`, which is an error where it does.
it.each([
  ['legacy', { experimentalDecorators: true }],
  ['standard', {}],
])('the compiler accepts what is right and refuses what is wrong, under %s decorators', (kind, options) => {
  const files = ['both.ts', 'annotations.ts', `${kind}.ts`].map((name) => join(__dirname, 'types', name));
  const program = ts.createProgram(files, {
    ...options,
    strict: true,
    module: ts.ModuleKind.Node20,
    target: ts.ScriptTarget.ES2023,
    lib: ['lib.es2023.d.ts', 'lib.esnext.disposable.d.ts'],
    types: [],
    skipLibCheck: true,
    noEmit: true,
  });
  const host = ts.createCompilerHost({});

  expect(ts.formatDiagnostics(ts.getPreEmitDiagnostics(program), host)).toBe('');
});
