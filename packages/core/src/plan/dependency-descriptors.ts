import type { BeanDefinition } from '../definitions/bean-definition.js';
import { declaredClassOf } from '../definitions/define.js';
import { declarationOf, type MemberDeclaration } from '../definitions/declarations/declaration.js';
import { mergedMetadataOf } from '../definitions/declarations/merged-metadata.js';
import type { DependencySpec } from '../definitions/dependency.js';
import { type Class, isClassSyntax, superclassOf } from '../support/token.js';
import { tsyringeParametersOf } from './tsyringe/parameters.js';
import type { InjectionPoint } from './planned-bean.js';
import { hasOwnConstructor } from './source-text.js';

/** Stands for a type that the compiler did not emit at all. */
export const NOT_EMITTED = Symbol('not emitted');

/** What a bean asks for at one point, before it is resolved. */
export interface DependencyDescriptor {
  readonly point: InjectionPoint;
  /** Whether the user named the dependency. Otherwise the emitted type decides. */
  readonly isExplicit: boolean;
  readonly need: DependencySpec | undefined;
  readonly emitted: unknown;
  /** The constructor or method, where a default value would let the demand go unmet. */
  readonly callable?: { readonly length: number };
}

/** What a bean's constructor or factory asks for, and then its fields. */
export function dependencyDescriptorsOf(definition: BeanDefinition): DependencyDescriptor[] {
  const { recipe } = definition;
  if (recipe.kind === 'instance' || recipe.kind === 'foreign' || recipe.kind === 'product') return [];
  const demands =
    recipe.kind === 'class'
      ? constructorDemands(recipe.type, definition.inject)
      : recipe.kind === 'method'
        ? methodDemands(recipe.host, recipe.member, definition.inject)
        : listed(definition.inject ?? []);
  const { fields } = mergedMetadataOf(declaredClassOf(definition));
  return fields.length > 0 ? demands.concat(fields.map(fieldDemand)) : demands;
}

function fieldDemand(field: MemberDeclaration): DependencyDescriptor {
  const { need } = field.injection!;
  const emitted = field.hasEmittedTypes ? field.emitted('design:type') : NOT_EMITTED;
  return { point: field, isExplicit: need !== undefined, need, emitted };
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

function constructorDemands(type: Class, inject: readonly DependencySpec[] | undefined): DependencyDescriptor[] {
  if (inject) return listed(inject, type);
  const emitted = Reflect.getOwnMetadata('design:paramtypes', type) as unknown[] | undefined;
  const explicit = declarationOf(type)?.parameters;
  const foreign = tsyringeParametersOf(type);
  if (emitted || explicit || foreign)
    return positional(type, emitted, foreign ? new Map([...foreign, ...(explicit ?? [])]) : explicit);
  if (type.length > 0) return positional(type);

  const base = superclassOf(type);
  if (!base || (!declarationOf(base) && !isClassSyntax(base))) return [];
  const inherited = constructorDemands(base, declarationOf(base)?.bean?.inject);
  return inherited.length > 0 && hasOwnConstructor(type) ? [] : inherited;
}

function methodDemands(
  host: Class,
  member: MemberDeclaration,
  inject: readonly DependencySpec[] | undefined,
): DependencyDescriptor[] {
  const method = methodOf(host, member);
  if (inject) return listed(inject, method);
  return positional(method, member.emitted('design:paramtypes') as unknown[] | undefined, member.parameters);
}

function listed(
  inject: readonly DependencySpec[],
  callable?: DependencyDescriptor['callable'],
): DependencyDescriptor[] {
  return inject.map((need, point) => ({ point, isExplicit: true, need, emitted: NOT_EMITTED, callable }));
}

function positional(
  callable: DependencyDescriptor['callable'],
  emitted?: readonly unknown[],
  explicit?: ReadonlyMap<number, DependencySpec | undefined>,
): DependencyDescriptor[] {
  const count = Math.max(callable?.length ?? 0, emitted?.length ?? 0, explicit ? Math.max(...explicit.keys()) + 1 : 0);
  const demands = new Array<DependencyDescriptor>(count);
  for (let point = 0; point < count; point++) {
    const need = explicit?.get(point);
    const type = emitted ? emitted[point] : NOT_EMITTED;
    demands[point] = { point, isExplicit: need !== undefined, need, emitted: type, callable };
  }
  return demands;
}
