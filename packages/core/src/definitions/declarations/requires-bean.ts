import { CallStack, type SourceOrigin } from '../../metadata/call-stack.js';
import { compiledOriginOf } from '../../metadata/compiled-class.js';
import type { ClassDeclaration } from './declaration.js';
import type { AnyDecorator, DecoratorSite } from './decorator.js';

/** A use of a decorator that has no effect unless its class is a bean. */
export interface BeanRequirement {
  /** Without the `@`. */
  readonly decorator: string;
  /** The name of the method or field. `undefined` for the class or a constructor parameter. */
  readonly member: string | undefined;
  /** Whether the class itself must be registered. Otherwise a `@Bean` method may also return an instance of it. */
  readonly needsRegistration: boolean;
  /** Whether it is an annotation, which fails the start where another decorator only gets a warning. */
  readonly isAnnotation: boolean;
  readonly origin: SourceOrigin;
}

let requirements = new Map<ClassDeclaration, BeanRequirement>();
/** Reading a position is slow, so classes declared inside functions are removed only when the map reaches this size. */
let pruneAt = 20_000;

/**
 * Records that a decorator works only in a bean. If a scan reaches the class and no bean has it as its class or
 * superclass, the context reports it. Call it from the `record` function of `defineDecorator`.
 */
export function requireBean(
  site: DecoratorSite,
  name: string,
  decorator: AnyDecorator,
  { needsRegistration = false, isAnnotation = false } = {},
): void {
  const { owner, declaration } = site;
  const known = requirements.get(owner);
  if (known && (known.isAnnotation || (!isAnnotation && (known.needsRegistration || !needsRegistration)))) return;
  const member = 'name' in declaration ? String(declaration.name) : undefined;
  // In a build the stack makes every class look as if a function declared it, and a scan would leave it out.
  const compiled = site.kind === 'class' ? compiledOriginOf(site.type) : undefined;
  const origin = (declaration.origin ??= compiled ?? new CallStack(decorator));
  requirements.set(owner, { decorator: name, member, needsRegistration, isAnnotation, origin });
  if (requirements.size > pruneAt) {
    requirements = new Map([...requirements].filter(([, each]) => !each.origin.isInsideFunction));
    pruneAt += requirements.size;
  }
}

/** For each class that has such decorators, the use that a warning names. */
export function beanRequirements(): ReadonlyMap<ClassDeclaration, BeanRequirement> {
  return requirements;
}
