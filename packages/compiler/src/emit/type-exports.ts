import type MagicString from 'magic-string';
import type { ParsedFile } from '../types/parse.js';
import { nameOf } from '../types/scope.js';
import { hasMeaning, type Resolution, type Symbols } from '../types/symbols.js';

/** Marks each re-export of a type with `type`. SWC sees one file alone, so it would export a value that is not there. */
export function markTypeExports({ program, scope }: ParsedFile, code: MagicString, values: Symbols): void {
  const isImportedType = (name: string): boolean => {
    const imported = scope.declarations.has(name) ? undefined : scope.imports.get(name);
    return imported !== undefined && (imported.isTypeOnly || isOnlyType(values.follow(imported, scope.file)));
  };
  for (const node of program.body) {
    if (node.type === 'ExportDefaultDeclaration' && node.declaration.type === 'Identifier') {
      if (isImportedType(node.declaration.name)) code.remove(node.start, node.end);
    }
    if (node.type !== 'ExportNamedDeclaration' || node.exportKind === 'type') continue;
    for (const { local, exportKind, start } of node.specifiers) {
      if (exportKind === 'type') continue;
      const name = nameOf(local);
      const isType = node.source
        ? isOnlyType(values.follow({ specifier: node.source.value, name, isTypeOnly: false }, scope.file))
        : isImportedType(name);
      if (isType) code.appendLeft(start, 'type ');
    }
  }
}

function isOnlyType(found: Resolution): boolean {
  return found.kind === 'declared' && (!hasMeaning(found.nodes, 'value') || found.route?.isErased === true);
}
