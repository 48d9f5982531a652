import { describePosition } from '../../support/diagnostics/source-position.js';
import type { Class } from '../../support/token.js';
import { CallStack } from '../../metadata/call-stack.js';
import { type ClassDeclaration, declarationOf } from './declaration.js';
import { compiledOriginOf } from '../../metadata/compiled-class.js';

/**
 * Every class that scanning can report. The references are strong, because nothing else refers to an unexported class.
 */
let declared: Class[] = [];
/**
 * Reading a position is slow, so classes declared inside functions are removed only when the list reaches this size.
 */
let pruneAt = 20_000;

/** Main files that were scanned, possibly before they had finished running. */
const passedFiles = new Map<string, (type: Class) => boolean>();

/** Makes scanning report a class, and notes where it is declared. */
export function markDiscoverable(
  site: { type: Class; declaration: ClassDeclaration },
  decorator: (...args: never[]) => unknown,
): void {
  const { type, declaration } = site;
  if (declaration.discoverable) return;
  declaration.discoverable = true;
  declaration.type = type;
  declaration.origin ??= compiledOriginOf(type) ?? new CallStack(decorator);
  if (declared.push(type) > pruneAt) {
    declared = declared.filter((each) => !declarationOf(each)?.origin?.isInsideFunction);
    pruneAt += declared.length;
  }
  if (passedFiles.size > 0) warnIfTooLate(type, declaration);
}

/** Makes scanning report a replacement in place of a class. With no replacement, the class is only removed. */
export function replaceDiscoverable(type: Class, replacement: Class | undefined): void {
  const index = declared.lastIndexOf(type);
  if (index >= 0) declared.splice(index, 1, ...(replacement ? [replacement] : []));
}

/** The discoverable classes, in the order of their declaration. */
export function discoverableClasses(): readonly Class[] {
  return declared;
}

/** Records that a main file was scanned. A component that it declares after this causes a warning. */
export function notePassedFile(file: string, isFromReload: (type: Class) => boolean): void {
  passedFiles.set(file, isFromReload);
}

function warnIfTooLate(type: Class, { origin }: ClassDeclaration): void {
  const position = origin?.position;
  if (!position || origin.isInsideFunction || passedFiles.get(position.file)?.(type) !== false) return;
  process.emitWarning(
    `${type.name} (${describePosition(position)}) was declared after its file was scanned, so it is not a bean. ` +
      'Move it above the call that starts the application.',
    { code: 'VERNAL_LATE_COMPONENT' },
  );
}
