import { describePosition } from '../../support/diagnostics/source-position.js';
import type { Class } from '../../support/token.js';
import { CallStack } from '../../metadata/call-stack.js';
import { type ClassDeclaration, declarationOf } from './declaration.js';
import type { AnyDecorator } from './decorator.js';

/** Every class that scanning would report. One that its file does not export may have nothing else to keep it alive. */
let declared: Class[] = [];
/** Where a class was declared is costly to read, so those that functions make are dropped only once there are many. */
let pruneAt = 20_000;

/** Main files that a scan has passed while they may still have been running. */
const passedFiles = new Set<string>();

/** Makes scanning report a class, and notes where it is declared. */
export function markDiscoverable(site: { type: Class; declaration: ClassDeclaration }, decorator: AnyDecorator): void {
  const { type, declaration } = site;
  if (declaration.discoverable) return;
  declaration.discoverable = true;
  declaration.origin ??= new CallStack(decorator);
  if (declared.push(type) > pruneAt) {
    declared = declared.filter((each) => !declarationOf(each)?.origin?.isInsideFunction);
    pruneAt += declared.length;
  }
  if (passedFiles.size > 0) warnIfTooLate(type, declaration);
}

/** The discoverable classes, in the order of their declaration. */
export function discoverableClasses(): readonly Class[] {
  return declared;
}

/** From now on, a component declared in this file has missed the scan, and is reported. */
export function notePassedFile(file: string): void {
  passedFiles.add(file);
}

function warnIfTooLate(type: Class, { origin }: ClassDeclaration): void {
  const position = origin?.position;
  if (!position || !passedFiles.has(position.file)) return;
  process.emitWarning(
    `${type.name} (${describePosition(position)}) was declared after its file was scanned, so it is not a bean. ` +
      'Move it above the call that starts the application.',
    { code: 'VERNAL_LATE_COMPONENT' },
  );
}
