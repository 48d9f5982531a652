import { isBuiltin } from 'node:module';
import type * as Ast from 'oxc-parser';
import type { Output } from '../emit/lower.js';
import { editable } from '../emit/transform.js';
import { loadParser } from '../types/parse.js';

/** What the bundle is told of itself. */
export interface BundleFacts {
  /** The names of the packages that the build holds. */
  readonly packages: readonly string[];
  /** The path in the build of each package that is only a native addon. */
  readonly addons: Readonly<Record<string, string>>;
}

/**
 * Turns a bundled ES module into a script, because V8 can cache only those. The script gives an async function, which
 * keeps top-level `await` working. `main.js` calls it with what takes the place of `import` and `import.meta`.
 */
export function toScript(text: string, { packages, addons }: BundleFacts): Output {
  const { module, comments } = loadParser().parseSync('app.mjs', text, { sourceType: 'module' });
  const code = editable(text);
  const statements = [
    `const __vernalPackages = ${JSON.stringify(packages)};`,
    `const __vernalRequire = __vernal.createBundleRequire(${JSON.stringify(addons)});`,
  ];
  for (const statement of module.staticImports) {
    statements.push(...bindingsOf(statement, addons));
    code.remove(statement.start, statement.end);
  }
  // V8 holds source text in one byte a character only if all of it is ASCII. The bundler escapes all but comments.
  for (const { start, end } of comments) {
    const comment = text.slice(start, end);
    if (/\P{ASCII}/u.test(comment)) code.overwrite(start, end, comment.replace(/\P{ASCII}+/gu, encodeURI));
  }
  const emptyExport = /^export \{\s*\};\s*$(?![^])/m.exec(text);
  if (emptyExport) code.remove(emptyExport.index, text.length);
  for (const { start } of module.dynamicImports) code.appendLeft(start, '__vernal.');
  // The modules' own uses have been rewritten. This one makes the bundler's `require`.
  for (const { start, end } of module.importMetas) {
    const call = /[\w$]+\($/.exec(text.slice(Math.max(0, start - 40), start))![0];
    code.overwrite(start - call.length, end + '.url)'.length, '__vernalRequire');
  }
  const target = '(typeof module === "object" ? module : {}).exports';
  code.prepend(`${target} = async function (__vernal) {\n"use strict";\n${statements.join('\n')}\n`).append('\n};\n');
  return { code: code.toString(), map: code.generateMap({ hires: 'boundary' }).toString() };
}

function bindingsOf({ moduleRequest, entries }: Ast.StaticImport, addons: BundleFacts['addons']): string[] {
  const specifier = JSON.stringify(moduleRequest.value);
  const canRequire = isBuiltin(moduleRequest.value) || Object.hasOwn(addons, moduleRequest.value);
  const load = canRequire ? `__vernalRequire(${specifier})` : `(await __vernal.import(${specifier}))`;
  if (entries.length === 0) return [`${load};`];
  return entries.map(({ importName, localName }) => {
    const kind: string = importName.kind;
    const name = kind === 'Default' ? 'default' : importName.name;
    if (kind === 'NamespaceObject' && canRequire)
      return `const ${localName.value} = { __proto__: ${load}, default: ${load} };`;
    const isWhole = kind === 'NamespaceObject' || (name === 'default' && canRequire);
    return `const ${localName.value} = ${load}${isWhole ? '' : `[${JSON.stringify(name)}]`};`;
  });
}
