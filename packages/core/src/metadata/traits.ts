import { type Class, superclassOf } from '../tokens/token.js';
import { declarationOf, type MemberDeclaration } from './declaration.js';

/** What decorators say about a class's instances, with all that the class inherits. Members come superclass first. */
export interface Traits {
  readonly fields: readonly MemberDeclaration[];
  readonly beanMethods: readonly MemberDeclaration[];
  readonly listenerMethods: readonly MemberDeclaration[];
  readonly initHooks: readonly MemberDeclaration[];
  readonly destroyHooks: readonly MemberDeclaration[];
  /** Methods with a decorator that only means something beside `@Bean`, which they lack. */
  readonly strays: readonly MemberDeclaration[];
  readonly order?: number;
  readonly phase?: number;
  readonly events?: readonly Class[];
}

const NONE: Traits = { fields: [], beanMethods: [], listenerMethods: [], initHooks: [], destroyHooks: [], strays: [] };
const cache = new WeakMap<Class, Traits>();

/** The traits of a class's instances. */
export function traitsOf(type: Class | undefined): Traits {
  if (!type) return NONE;
  const own = declarationOf(type);
  if (!own?.members && own?.order === undefined && own?.phase === undefined && !own?.events) {
    return traitsOf(superclassOf(type));
  }
  let traits = cache.get(type);
  if (traits) return traits;

  const inherited = traitsOf(superclassOf(type));
  const merge = (base: readonly MemberDeclaration[], has: (member: MemberDeclaration) => unknown) => {
    const added = own.members?.filter(has) ?? [];
    return [...base.filter((member) => !added.some((other) => overrides(other, member))), ...added];
  };
  traits = {
    fields: merge(inherited.fields, (member) => member.injection),
    beanMethods: merge(inherited.beanMethods, (member) => member.bean),
    listenerMethods: merge(inherited.listenerMethods, (member) => member.events),
    initHooks: merge(inherited.initHooks, (member) => member.hook === 'init'),
    destroyHooks: merge(inherited.destroyHooks, (member) => member.hook === 'destroy'),
    strays: merge(
      inherited.strays,
      (member) => !member.bean && (member.conditions ?? member.parameters ?? member.phase) !== undefined,
    ),
    order: own.order ?? inherited.order,
    phase: own.phase ?? inherited.phase,
    events: own.events ?? inherited.events,
  };
  cache.set(type, traits);
  return traits;
}

function overrides(member: MemberDeclaration, base: MemberDeclaration): boolean {
  return member.name === base.name && member.isStatic === base.isStatic && !base.isPrivate;
}
