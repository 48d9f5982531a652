import type { BeanDefinition } from '../definitions/bean-definition.js';
import { declaredClassOf } from '../definitions/define.js';
import { declarationOf, type MemberDeclaration } from '../definitions/declarations/declaration.js';
import { mergedMetadataOf } from '../definitions/declarations/merged-metadata.js';
import { wrappedClassOf } from '../definitions/declarations/replaced-classes.js';
import type { DependencySpec } from '../definitions/dependency.js';
import { type Class, isClassSyntax, superclassOf } from '../support/token.js';
import { tsyringeParametersOf } from './tsyringe/parameters.js';
import type { InjectionPoint } from './planned-bean.js';
import { type Callable, hasOwnConstructor, parameterCountOf } from './parameters.js';
import { compiledClassOf } from '../metadata/compiled-class.js';

/** Marks a type that the compiler did not emit. */
export const NOT_EMITTED = Symbol('not emitted');

/** The dependency of one parameter or field, before it is resolved. */
export interface DependencyDescriptor {
  readonly point: InjectionPoint;
  /** Whether the user named the dependency. Otherwise the emitted type decides. */
  readonly isExplicit: boolean;
  readonly spec: DependencySpec | undefined;
  /** The type that `@vernal/compiler` recorded, else the one that `emitDecoratorMetadata` wrote. */
  readonly emitted: unknown;
  /** The constructor or method. A default value in it makes the dependency optional. */
  readonly callable?: Callable;
}

/**
 * The dependencies of a bean's constructor or factory, then those of its fields. Without emitted types, the parameters
 * from the first default value on are known only from the source text, and are included only with `readsSource`.
 */
export function dependencyDescriptorsOf(
  definition: BeanDefinition,
  { readsSource = false } = {},
): DependencyDescriptor[] {
  const { recipe } = definition;
  if (recipe.kind === 'instance' || recipe.kind === 'foreign' || recipe.kind === 'product') return [];
  const descriptors =
    recipe.kind === 'class'
      ? constructorDescriptors(recipe.type, definition.inject, readsSource)
      : recipe.kind === 'method'
        ? methodDescriptors(recipe.host, recipe.member, definition.inject, readsSource)
        : listedDescriptors(definition.inject ?? []);
  const { fields } = mergedMetadataOf(declaredClassOf(definition));
  return fields.length > 0 ? descriptors.concat(fields.map(fieldDescriptor)) : descriptors;
}

function fieldDescriptor(field: MemberDeclaration): DependencyDescriptor {
  const { spec } = field.injection!;
  const emitted = field.compiled?.type ?? (field.hasEmittedTypes ? field.emitted('design:type') : NOT_EMITTED);
  return { point: field, isExplicit: spec !== undefined, spec, emitted };
}

/** The function behind a `@Bean` method. A private one can only be reached through its owner. */
export function methodOf(
  host: Class,
  member: MemberDeclaration,
  owner?: object,
): ((...args: unknown[]) => unknown) | undefined {
  const holder = member.isStatic ? host : member.isPrivate ? owner : (host.prototype as object);
  return holder && (member.access.get(holder) as (...args: unknown[]) => unknown);
}

function constructorDescriptors(
  type: Class,
  inject: readonly DependencySpec[] | undefined,
  readsSource: boolean,
): DependencyDescriptor[] {
  const emitted = inject ? undefined : emittedParametersOf(type);
  const wrapped = emitted ? undefined : wrappedClassOf(type);
  if (wrapped) return constructorDescriptors(wrapped, inject, readsSource);
  if (inject) return listedDescriptors(inject, type);

  const declaration = declarationOf(type);
  const foreign = tsyringeParametersOf(type);
  const explicit = foreign ? new Map([...foreign, ...(declaration?.parameters ?? [])]) : declaration?.parameters;
  // Nothing says that the optional parameters of a class without a decorator, such as a library's, are dependencies.
  const count =
    !emitted && readsSource && declaration?.bean ? parameterCountOf(type) : (Reflect.get(type, 'length') as number);
  if (emitted || explicit || count > 0) return positionalDescriptors(type, count, emitted, explicit);

  const base = superclassOf(type);
  if (!base || (!declarationOf(base) && !isClassSyntax(base))) return [];
  const inherited = constructorDescriptors(base, declarationOf(base)?.bean?.inject, readsSource);
  return inherited.length > 0 && hasOwnConstructor(type) ? [] : inherited;
}

function emittedParametersOf(type: Class): readonly unknown[] | undefined {
  return (
    compiledClassOf(type)?.parameters ?? (Reflect.getOwnMetadata('design:paramtypes', type) as unknown[] | undefined)
  );
}

function methodDescriptors(
  host: Class,
  member: MemberDeclaration,
  inject: readonly DependencySpec[] | undefined,
  readsSource: boolean,
): DependencyDescriptor[] {
  const method = methodOf(host, member);
  if (inject) return listedDescriptors(inject, method);
  const emitted = member.compiled?.parameters ?? (member.emitted('design:paramtypes') as unknown[] | undefined);
  const count = method && !emitted && readsSource ? parameterCountOf(method) : (method?.length ?? 0);
  return positionalDescriptors(method, count, emitted, member.parameters);
}

function listedDescriptors(inject: readonly DependencySpec[], callable?: Callable): DependencyDescriptor[] {
  return inject.map((spec, point) => ({ point, isExplicit: true, spec, emitted: NOT_EMITTED, callable }));
}

function positionalDescriptors(
  callable: Callable | undefined,
  knownCount: number,
  emitted?: readonly unknown[],
  explicit?: ReadonlyMap<number, DependencySpec | undefined>,
): DependencyDescriptor[] {
  const count = Math.max(knownCount, emitted?.length ?? 0, explicit ? Math.max(...explicit.keys()) + 1 : 0);
  const descriptors = new Array<DependencyDescriptor>(count);
  for (let point = 0; point < count; point++) {
    const spec = explicit?.get(point);
    const type = emitted ? emitted[point] : NOT_EMITTED;
    descriptors[point] = { point, isExplicit: spec !== undefined, spec, emitted: type, callable };
  }
  return descriptors;
}
