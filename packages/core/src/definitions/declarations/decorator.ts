import { UsageError } from '../../support/errors/vernal-error.js';
import { decoratorWrapper } from '../../metadata/call-stack.js';
import type { Class } from '../../support/token.js';
import { type ClassDeclaration, declare, type MemberAccess, MemberDeclaration } from './declaration.js';
import { recordFinalClass } from './replaced-classes.js';

/** What a decorator is applied to, in the same form under legacy and standard decorators. */
export type DecoratorSite =
  | { kind: 'class'; owner: ClassDeclaration; declaration: ClassDeclaration; type: Class }
  | { kind: 'method'; owner: ClassDeclaration; declaration: MemberDeclaration }
  | { kind: 'field'; owner: ClassDeclaration; declaration: MemberDeclaration }
  | { kind: 'parameter'; owner: ClassDeclaration; declaration: ClassDeclaration | MemberDeclaration; index: number };

/** A decorator that works as a legacy and as a standard one. It never replaces its target. */
export type AnyDecorator = (target: unknown, keyOrContext?: unknown, detail?: unknown) => void;

/** Creates an {@link AnyDecorator}. `record` also receives the decorator, to capture the call stack below it. */
export function defineDecorator<K extends DecoratorSite['kind']>(
  name: string,
  kinds: readonly K[],
  record: (site: Extract<DecoratorSite, { kind: K }>, decorator: AnyDecorator) => void,
): AnyDecorator {
  return function decorator(target, keyOrContext, detail) {
    const site = isContext(keyOrContext)
      ? standardSite(target, keyOrContext)
      : legacySite(target as object, keyOrContext as string | symbol | undefined, detail);
    if (!kinds.includes(site.kind as K)) {
      const place = site.kind === 'class' ? site.type : 'name' in site.declaration ? site.declaration : undefined;
      const where = place ? ` (${String(place.name)})` : '';
      throw new UsageError(`@${name} belongs on a ${kinds.join(' or a ')}, but is on a ${site.kind}${where}.`);
    }
    record(site as Extract<DecoratorSite, { kind: K }>, decorator);
  };
}

/** Whether the arguments are those of a decorator on a member or a parameter, or of any standard decorator. */
export function isDecoratorCall(args: readonly unknown[]): boolean {
  const key = args[1];
  return isContext(key) || typeof key === 'string' || typeof key === 'symbol' || typeof args[2] === 'number';
}

/** Lets a decorator factory be used without parentheses: `@Component` means `@Component()`. */
export function withOptionalParentheses<A extends unknown[]>(
  factory: (...args: A) => AnyDecorator,
  isBare: (args: readonly unknown[]) => boolean = isDecoratorCall,
): unknown {
  return decoratorWrapper((...args: A) =>
    isBare(args) ? factory(...([] as unknown as A))(args[0], args[1], args[2]) : factory(...args),
  );
}

/** The test for {@link withOptionalParentheses} where a factory's first argument is never a function. */
export function isClassDecoratorCall(args: readonly unknown[]): boolean {
  return typeof args[0] === 'function' || isDecoratorCall(args);
}

function isContext(value: unknown): value is DecoratorContext {
  return typeof value === 'object' && value !== null && 'addInitializer' in value;
}

function standardSite(target: unknown, context: DecoratorContext): DecoratorSite {
  if (!context.metadata) throw new UsageError('Standard decorators need TypeScript 5.2 or later, for their metadata.');
  const owner = declare(context.metadata);
  if (context.kind === 'class') {
    context.addInitializer(function () {
      recordFinalClass(owner, target as Class, this);
    });
    return { kind: 'class', owner, declaration: owner, type: target as Class };
  }
  const declaration =
    findMember(owner, context.name, context.static) ??
    addMember(owner, new MemberDeclaration(context.name, context.static, context.private, accessOf(context)));
  return { kind: context.kind === 'method' ? 'method' : 'field', owner, declaration };
}

function accessOf(context: ClassMemberDecoratorContext): MemberAccess {
  return context.private ? (context.access as MemberAccess) : accessByName(context.name);
}

function legacySite(target: object, name: string | symbol | undefined, detail: unknown): DecoratorSite {
  const isStatic = typeof target === 'function';
  const type = (isStatic ? target : target.constructor) as Class;
  const owner = declare(type);
  owner.type ??= type;
  if (name === undefined) {
    return typeof detail === 'number'
      ? { kind: 'parameter', owner, declaration: owner, index: detail }
      : { kind: 'class', owner, declaration: owner, type };
  }
  const declaration =
    findMember(owner, name, isStatic) ??
    addMember(owner, new MemberDeclaration(name, isStatic, false, accessByName(name), target));
  if (typeof detail === 'number') return { kind: 'parameter', owner, declaration, index: detail };
  const isMethod = typeof (detail as PropertyDescriptor | undefined)?.value === 'function';
  return { kind: isMethod ? 'method' : 'field', owner, declaration };
}

function accessByName(name: string | symbol): MemberAccess {
  return {
    get: (owner) => (owner as Record<string | symbol, unknown>)[name],
    set: (owner, value) => void ((owner as Record<string | symbol, unknown>)[name] = value),
  };
}

function findMember(owner: ClassDeclaration, name: string | symbol, isStatic: boolean): MemberDeclaration | undefined {
  return owner.members?.find((member) => member.name === name && member.isStatic === isStatic);
}

function addMember(owner: ClassDeclaration, member: MemberDeclaration): MemberDeclaration {
  (owner.members ??= []).push(member);
  return member;
}
