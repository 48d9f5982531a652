import { dirname } from 'node:path';
import { moduleFormatOf } from '../inspect/packages.js';
import type { ScanResult } from '../probe/protocol.js';
import { isTypeScript } from '../typescript/extensions.js';
import { packageSpecifier, relativeSpecifier } from './specifiers.js';

const HEADER = '// Written by `vernal index`. Do not edit: run the command again.';

/** Whether `vernal index` wrote this text, and so may replace it. */
export function isGenerated(text: string): boolean {
  return text.includes(HEADER);
}

/** The source of the index that will be written to `file`. It holds no absolute path, so it can be committed. */
export function renderIndex({ files, manifests, bootPackage }: ScanResult, file: string): string {
  const folder = dirname(file);
  const names = new Map<string, string>();
  const nameOf = (specifier: string): string =>
    names.get(specifier) ?? names.set(specifier, `m${names.size}`).get(specifier)!;

  const modules = files.map((each) => `    ${nameOf(relativeSpecifier(each, folder))},`);
  const packages = manifests.flatMap((manifest) => [
    '    {',
    `      name: ${quote(manifest.name)},`,
    '      factories: {',
    ...Object.entries(manifest.factories).map(
      ([key, list]) => `        ${keyOf(key)}: [${list.map(quote).join(', ')}],`,
    ),
    '      },',
    '      modules: {',
    ...Object.entries(manifest.files).map(
      ([path, each]) => `        ${keyOf(path)}: ${nameOf(packageSpecifier(each, manifest, folder))},`,
    ),
    '      },',
    '    },',
  ]);

  const isTyped = isTypeScript(file);
  const isCommonJs = !isTyped && moduleFormatOf(file) !== 'module';
  return [
    HEADER,
    '/* eslint-disable */',
    ...(isTyped ? ['// @ts-nocheck', `import type { ApplicationIndex } from ${quote(bootPackage)};`] : []),
    ...Array.from(names, ([specifier, name]) =>
      isCommonJs ? `const ${name} = require(${quote(specifier)});` : `import * as ${name} from ${quote(specifier)};`,
    ),
    '',
    '// prettier-ignore',
    `${isCommonJs ? 'exports.modules' : 'export const modules'}${isTyped ? ': ApplicationIndex' : ''} = {`,
    '  vernalIndex: 1,',
    ...['  modules: [', ...modules, '  ],'],
    ...['  manifests: [', ...packages, '  ],'],
    '};',
    '',
  ].join('\n');
}

function quote(text: string): string {
  const escaped = JSON.stringify(text).slice(1, -1);
  return `'${escaped.replaceAll("'", "\\'")}'`;
}

/** In a literal, a plain `__proto__` would set the prototype. */
function keyOf(text: string): string {
  return text === '__proto__' ? `[${quote(text)}]` : quote(text);
}
