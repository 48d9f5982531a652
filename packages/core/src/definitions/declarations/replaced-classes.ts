// Another library's class decorator may return a subclass or a wrapper, which then takes the place of the class.
// What Vernal's decorators recorded about the original has to apply to that replacement.

import 'reflect-metadata';
import { isBundled } from '../../metadata/bundled.js';
import { setClassMetadata } from '../../metadata/class-metadata.js';
import { type Class, lineageOf, prototypeOf, superclassOf } from '../../support/token.js';
import { type ClassDeclaration, declarationOf, declare } from './declaration.js';
import { replaceDiscoverable } from './discoverable.js';

// Under tsc and SWC every legacy decorator is applied through this function. It is the only place where both the
// original class and its replacement can be seen.
const decorate = Reflect.decorate as (...args: unknown[]) => unknown;
// The name marks its frame as a compiler's helper. Under Bun no other helper's frame follows it.
Reflect.decorate = function __decorate(decorators: unknown, target: Class, key?: unknown, descriptor?: unknown) {
  const result = decorate(decorators, target, key, descriptor);
  if (key === undefined && result !== target) moveDeclarations(target, result as Class);
  return result;
} as typeof Reflect.decorate;

/** Under standard decorators, records the class that is left once all of a class's decorators have run. */
export function recordFinalClass(declaration: ClassDeclaration, decorated: Class, final: Class): void {
  setClassMetadata(final, declaration);
  if (final === decorated) return;
  declaration.original ??= decorated;
  if (declaration.discoverable && declaration.type !== final) replaceDiscoverable(declaration.type!, final);
  declaration.type = final;
}

/**
 * Recognises a replacement by the name under which a scanned file exports it. This serves compilers that do not call
 * `Reflect.decorate`, such as esbuild.
 */
export function recordExportedClass(type: Class, exportName: string, file: string): void {
  const own = declarationOf(type);
  if (own?.original) return;
  if (own) own.type ??= type;
  const original = own && own.type !== type ? own.type : findReplacedSuperclass(type, exportName);
  if (!original || (exportName !== original.name && exportName !== 'default')) return;
  const isInSameFile = isBundled() ? type.name !== exportName : declarationOf(original)!.origin?.file === file;
  if (isInSameFile) moveDeclarations(original, type);
}

/** The class whose constructor a wrapper function or a proxy calls, if `type` is such a wrapper. */
export function wrappedClassOf(type: Class): Class | undefined {
  const prototype = prototypeOf(type);
  const constructor = prototype?.constructor as Class | undefined;
  if (constructor && constructor !== type && constructor.prototype === prototype) return constructor;
  const original = declarationOf(type)?.original;
  return original && original !== type && !(prototype instanceof original) ? original : undefined;
}

function findReplacedSuperclass(type: Class, exportName: string): Class | undefined {
  for (let base = superclassOf(type); base; base = superclassOf(base)) {
    const hasSameName =
      exportName === 'default' ? type.name === '' || type.name === base.name : exportName === base.name;
    if (hasSameName && declarationOf(base)?.discoverable) return base;
  }
  return undefined;
}

/** Moves to `replacement` what was recorded about `original` and about any replacements in between. */
function moveDeclarations(original: Class, replacement: Class): void {
  const lineage = lineageOf(replacement);
  const isSubclass = lineage.includes(original);
  const replaced = isSubclass ? lineage.slice(1, lineage.indexOf(original) + 1) : [original];
  const sources = replaced.flatMap((type) => declarationOf(type) ?? []);
  // The binder creates an instance of the original class, so it cannot use a replacement. Injecting one is an error.
  if (sources.some(({ readSettings }) => readSettings)) return;
  if (sources.length === 0 && !declarationOf(replacement)) return;

  const target = declare(replacement);
  for (const source of sources) {
    if (source.discoverable) {
      const isListedTwice = source !== target && target.discoverable;
      replaceDiscoverable(source.type!, isListedTwice ? undefined : replacement);
    }
    if (source === target) continue;
    mergeInto(target, source);
    if (!isSubclass) target.members ??= source.members;
    source.discoverable = false;
  }
  target.type = replacement;
  target.original = original;
}

/** Adds the class-level decorators of `source` to `target`, as if they were written below those of `target`. */
function mergeInto(target: ClassDeclaration, source: ClassDeclaration): void {
  const { bean } = target;
  target.bean = source.bean;
  if (bean) target.declareBean(bean);
  if (source.conditions) target.conditions = [...(target.conditions ?? []), ...source.conditions];
  if (source.imports) target.imports = [...(target.imports ?? []), ...source.imports];
  if (source.annotations) target.annotations = new Map([...source.annotations, ...(target.annotations ?? [])]);
  target.order ??= source.order;
  target.phase ??= source.phase;
  target.events ??= source.events;
  target.scan ??= source.scan;
  target.origin ??= source.origin;
  target.deferredImportSelector ??= source.deferredImportSelector;
  target.discoverable ||= source.discoverable;
}
