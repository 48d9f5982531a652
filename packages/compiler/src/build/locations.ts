import { dirname, posix, resolve } from 'node:path';
import type * as Ast from 'oxc-parser';
import type { Output } from '../emit/lower.js';
import { editable } from '../emit/transform.js';
import { loadParser } from '../types/parse.js';
import { pathOf } from '../types/scope.js';

/** A module whose uses of its own location have been rewritten. */
export interface Relocated extends Output {
  /** Whether it asks where it lies, which it does to read files beside it. */
  readonly usesLocation: boolean;
  /** The files and folders that it names with a fixed path from there. */
  readonly namedFiles: readonly string[];
}

const MENTION = /import\.meta|__dirname|__filename|require\.(resolve|main)/;
const OWN_FOLDER = ['__dirname', 'import.meta.dirname'];

/** Gives a bundled module the location `path` in the build, in place of the bundle's. */
export function relocate(text: string, file: string, path: string, isEntry: boolean): Relocated | undefined {
  if (!MENTION.test(text)) return undefined;
  const { parseSync, Visitor } = loadParser();
  const { program, module } = parseSync(`${file}.js`, text, { sourceType: 'unambiguous' });
  const code = editable(text);
  const quoted = JSON.stringify(path);
  const textOf = (node: Ast.Node | undefined): string => (node ? text.slice(node.start, node.end) : '');
  const namedFiles: string[] = [];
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
      if (name === 'require.resolve')
        code.overwrite(node.object.start, node.object.end, `__vernal.requireAt(${quoted})`);
      if (name === 'require.main' && isEntry) code.overwrite(node.start, node.end, 'module');
    },
    VariableDeclarator: ({ id }) => void declared.add(textOf(id)),
    Identifier({ name }) {
      if (name === '__dirname' || name === '__filename') used.add(name);
    },
    NewExpression({ callee, arguments: [first, base] }) {
      const isBeside = textOf(callee) === 'URL' && textOf(base) === 'import.meta.url';
      if (isBeside && isText(first)) namedFiles.push(resolve(dirname(file), first.value));
    },
    CallExpression({ arguments: [first, ...rest] }) {
      if (!OWN_FOLDER.includes(textOf(first)) || !isText(rest[0])) return;
      const fixed = rest.slice(0, rest.every(isText) ? undefined : rest.findIndex((each) => !isText(each)));
      namedFiles.push(resolve(dirname(file), ...fixed.filter(isText).map(({ value }) => value.replace(/^\//, ''))));
    },
  }).visit(program);

  const start = program.body.find((node) => !('directive' in node && node.directive))?.start ?? 0;
  for (const [name, value] of Object.entries({ __filename: path, __dirname: posix.dirname(path) })) {
    if (!used.has(name) || declared.has(name) || module.hasModuleSyntax) continue;
    code.prependLeft(start, `var ${name} = __vernal.pathOf(${JSON.stringify(value)});`);
  }
  const map = code.generateMap({ source: file, hires: 'boundary' }).toString();
  return { code: code.toString(), map, usesLocation: used.size > 0, namedFiles };
}

function isText(node: Ast.Node | undefined): node is Ast.StringLiteral {
  return node?.type === 'Literal' && typeof node.value === 'string';
}
