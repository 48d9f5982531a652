import { type Class, superclassOf } from '../../support/token.js';
import {
  type ClassDeclaration,
  declarationOf,
  type MemberDeclaration,
  type MergedClassMetadata,
} from './declaration.js';

const NONE: MergedClassMetadata = {
  fields: [],
  beanMethods: [],
  listenerMethods: [],
  initHooks: [],
  destroyHooks: [],
  misplacedDecorators: [],
};

/** The metadata of a class, merged with that of its superclasses. */
export function mergedMetadataOf(type: Class | undefined): MergedClassMetadata {
  if (!type) return NONE;
  const own = declarationOf(type);
  if (own?.mergedMetadata) return own.mergedMetadata;
  const inherited = mergedMetadataOf(superclassOf(type));
  if (!own) return inherited;
  own.members?.forEach((member) => (member.declaringClass = type));
  const addsAny = (own.members ?? own.order ?? own.phase ?? own.events) !== undefined;
  return (own.mergedMetadata = addsAny ? extend(inherited, own) : inherited);
}

function extend(inherited: MergedClassMetadata, own: ClassDeclaration): MergedClassMetadata {
  const merge = (base: readonly MemberDeclaration[], has: (member: MemberDeclaration) => unknown) => {
    const added = own.members?.filter(has) ?? [];
    return [...base.filter((member) => !added.some((other) => overrides(other, member))), ...added];
  };
  return {
    fields: merge(inherited.fields, (member) => member.injection),
    beanMethods: merge(inherited.beanMethods, (member) => member.bean),
    listenerMethods: merge(inherited.listenerMethods, (member) => member.events),
    initHooks: merge(inherited.initHooks, (member) => member.hook === 'init'),
    destroyHooks: merge(inherited.destroyHooks, (member) => member.hook === 'destroy'),
    misplacedDecorators: merge(
      inherited.misplacedDecorators,
      (member) => !member.bean && (member.conditions ?? member.parameters ?? member.phase) !== undefined,
    ),
    order: own.order ?? inherited.order,
    phase: own.phase ?? inherited.phase,
    events: own.events ?? inherited.events,
  };
}

function overrides(member: MemberDeclaration, base: MemberDeclaration): boolean {
  return member.name === base.name && member.isStatic === base.isStatic && !base.isPrivate;
}
