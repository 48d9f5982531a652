import { posix } from 'node:path';
import type * as Ast from 'oxc-parser';
import type { Output } from '../emit/lower.js';
import { editable } from '../emit/transform.js';
import { isRelative } from '../project/paths.js';
import { loadParser } from '../types/parse.js';
import { pathOf } from '../types/scope.js';
import { calleeNameOf, findNamedFiles, startOfText } from './named-files.js';

/** A module whose uses of its own location have been rewritten. */
export interface Relocated extends Output {
  /** Whether it asks where it lies, which it does to read files beside it. */
  readonly usesLocation: boolean;
  /** The files and folders that it names with a fixed path from there. */
  readonly namedFiles: readonly string[];
  /** Each `import()` or `require()` of a relative path that is computed, as it is written. */
  readonly computedImports: readonly string[];
}

/** Where a module lies in a build, and what it is to the application. */
export interface Placement {
  readonly path: string;
  readonly isEntry: boolean;
  /** Whether it is the project's code and not a library's. */
  readonly isOwn: boolean;
}

const MENTION = /import\.meta|__dirname|__filename|require\.(resolve|main)/;
const COMPUTED_IMPORT = /\b(import|require)\([^)]*[`+]/;

/** Gives a bundled module its location in the build, in place of the bundle's. */
export function relocate(text: string, file: string, { path, isEntry, isOwn }: Placement): Relocated | undefined {
  if (!MENTION.test(text) && !(isOwn && COMPUTED_IMPORT.test(text))) return undefined;
  const { parseSync, Visitor } = loadParser();
  const { program, module } = parseSync(`${file}.js`, text, { sourceType: 'unambiguous', preserveParens: false });
  const code = editable(text);
  const quoted = JSON.stringify(path);
  const textOf = (node: Ast.Node | undefined): string => (node ? text.slice(node.start, node.end) : '');
  const computedImports: string[] = [];
  const noteImport = (node: Ast.Node, specifier: Ast.Node): void => {
    const start = startOfText(specifier);
    if (isOwn && !start.isWhole && isRelative(start.text)) computedImports.push(textOf(node));
  };
  /** Calls of a `require` from `createRequire`, which the bundler does not follow. */
  const requires: Ast.CallExpression[] = [];
  const ownRequireUses: Ast.Node[] = [];
  /** Where a name is that of a property, or is rewritten already. */
  const keptNames = new Set<number>();
  const requireName = findOwnRequire(program, textOf);
  const used = new Set<string>();
  const declared = new Set<string>();
  /** The end of a comparison in the main file, which asks whether that file is the one that Node.js runs. */
  let comparisonEnd = 0;

  new Visitor({
    BinaryExpression(node) {
      if (!isEntry || !/^[=!]==?$/.test(node.operator)) return;
      comparisonEnd = Math.max(comparisonEnd, node.end);
    },
    MetaProperty(node) {
      if (node.meta.name !== 'import') return;
      const isMainCheck = node.start < comparisonEnd;
      const meta = `__vernal.metaOf(${isMainCheck ? '"main.js"' : quoted})`;
      code.overwrite(node.start, node.end, isEntry ? `Object.assign(${meta}, { main: true })` : meta);
      used.add('import.meta');
    },
    MemberExpression(node) {
      const name = pathOf(node)?.join('.');
      if (!node.computed) keptNames.add(node.property.start);
      if (name === 'require.resolve' || name === `${requireName}.resolve`) {
        code.overwrite(node.object.start, node.object.end, `__vernal.requireAt(${quoted})`);
        keptNames.add(node.object.start);
      }
      if (name === 'require.main' && isEntry && !requireName) code.overwrite(node.start, node.end, 'module');
    },
    VariableDeclarator: ({ id }) => void declared.add(textOf(id)),
    Property({ key, value, computed, shorthand }) {
      if (shorthand && textOf(key) === requireName) code.appendLeft(value.start, `${requireName}: `);
      else if (!computed) keptNames.add(key.start);
    },
    Identifier(node) {
      const { name } = node;
      if (name === '__dirname' || name === '__filename') used.add(name);
      if (name === 'require' && name === requireName && !keptNames.has(node.start)) ownRequireUses.push(node);
    },
    ImportExpression: (node) => noteImport(node, node.source),
    CallExpression(node) {
      const [specifier] = node.arguments;
      if (!specifier || textOf(node.callee) !== (requireName ?? 'require')) return;
      noteImport(node, specifier);
      const { text: name, isWhole } = startOfText(specifier);
      // A library makes its own `require` to keep code from bundlers, or else to read its package.json.
      const isBundled = isWhole && (isOwn || name.endsWith('.json'));
      if (requireName && isBundled) requires.push(node);
    },
  }).visit(program);

  // The bundler follows only a `require` that nothing declares.
  if (requires.length > 0)
    for (const node of ownRequireUses) code.overwrite(node.start, node.end, '__vernalOwnRequire');
  for (const { callee } of requires) code.overwrite(callee.start, callee.end, 'require');
  const start = program.body.find((node) => !('directive' in node && node.directive))?.start ?? 0;
  for (const [name, value] of Object.entries({ __filename: path, __dirname: posix.dirname(path) })) {
    if (!used.has(name) || declared.has(name) || module.hasModuleSyntax) continue;
    code.prependLeft(start, `var ${name} = __vernal.pathOf(${JSON.stringify(value)});`);
  }
  const map = code.generateMap({ source: file, hires: 'boundary' }).toString();
  const namedFiles = findNamedFiles(program, file);
  return { code: code.toString(), map, usesLocation: used.size > 0, namedFiles, computedImports };
}

/** The name in a module's `const name = createRequire(import.meta.url)`. */
function findOwnRequire(program: Ast.Program, textOf: (node: Ast.Node | undefined) => string): string | undefined {
  const found = program.body
    .flatMap((node) => (node.type === 'VariableDeclaration' && node.kind === 'const' ? node.declarations : []))
    .find(
      ({ init }) =>
        init?.type === 'CallExpression' &&
        calleeNameOf(init.callee) === 'createRequire' &&
        textOf(init.arguments[0]) === 'import.meta.url',
    );
  return found && textOf(found.id);
}
