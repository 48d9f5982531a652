import type { CallStack } from '../../metadata/call-stack.js';
import { UsageError } from '../../support/errors/vernal-error.js';
import { type Class, lineageOf } from '../../support/token.js';
import { type ClassDeclaration, declarationOf, type MemberDeclaration } from '../declarations/declaration.js';
import type { AnnotationKey, AnnotationType } from './annotation.js';

/** An annotation as it is written on a class or on one of its members. */
export interface DeclaredAnnotation {
  readonly type: AnnotationType;
  readonly options: unknown;
  /** Absent for one on the class. */
  readonly member: MemberDeclaration | undefined;
  /** Whether the member is a field or an accessor. */
  readonly isOnField: boolean;
  readonly origin: CallStack;
}

/** A {@link DeclaredAnnotation} with the class that it is written in. */
export interface InheritedAnnotation extends DeclaredAnnotation {
  readonly host: Class;
}

const types = new WeakMap<AnnotationKey, AnnotationType>();

/** Created by the first use of an annotation, so that an application without any skips every search. */
let declared: WeakMap<ClassDeclaration, DeclaredAnnotation[]> | undefined;

const NONE: readonly never[] = [];

/** Records a new annotation. */
export function registerAnnotationType(type: AnnotationType): void {
  types.set(type.key, type);
}

/** The annotation behind a decorator. `caller` names the function or decorator that was given it. */
export function annotationTypeOf(key: AnnotationKey, caller: string): AnnotationType {
  const type = types.get(key);
  if (type) return type;
  const given = key === undefined ? 'undefined, which usually means an import cycle between files' : 'something else';
  throw new UsageError(`${caller} takes a decorator that annotation() has made, but was given ${given}.`);
}

/** Records one use. Decorators in one place run from the bottom up, so it goes before the others in its place. */
export function declareAnnotation(owner: ClassDeclaration, annotation: DeclaredAnnotation): void {
  declared ??= new WeakMap();
  const list = declared.get(owner) ?? [];
  const next = list.findIndex(({ member }) => member === annotation.member);
  declared.set(owner, list.toSpliced(next < 0 ? list.length : next, 0, annotation));
}

/** Whether any class in the process carries an annotation. */
export function isAnyAnnotationUsed(): boolean {
  return declared !== undefined;
}

/**
 * The annotations of a class, with those that it inherits. Where a subclass repeats an annotation in the same place,
 * its uses replace those of the superclass.
 */
export function annotationsOf(type: Class | undefined): readonly InheritedAnnotation[] {
  if (!declared || !type) return NONE;
  let found: readonly InheritedAnnotation[] = NONE;
  for (const host of lineageOf(type).reverse()) {
    const declaration = declarationOf(host);
    const own = declaration && declared.get(declaration);
    if (!own) continue;
    const inherited = found.filter((each) => !own.some((other) => isSameUse(each, other)));
    found = [...inherited, ...own.map((annotation) => ({ ...annotation, host }))];
  }
  return found;
}

/** Whether two uses are of the same annotation, and both on the class or both on members of one name. */
export function isSameUse(one: DeclaredAnnotation, other: DeclaredAnnotation): boolean {
  return (
    one.type === other.type &&
    one.member?.name === other.member?.name &&
    one.member?.isStatic === other.member?.isStatic
  );
}
