import type {
  AnnotationKey,
  AnnotationOptions,
  AnnotationTarget,
  AnnotationType,
} from '../definitions/annotations/annotation.js';
import { declareAnnotation, registerAnnotationType } from '../definitions/annotations/declared-annotations.js';
import { type AnyDecorator, defineDecorator, withOptionalParentheses } from '../definitions/declarations/decorator.js';
import { requireBean } from '../definitions/declarations/requires-bean.js';
import { CallStack } from '../metadata/call-stack.js';
import { UsageError } from '../support/errors/vernal-error.js';
import type { ClassAnnotation, MethodAnnotation } from './decorator-types.js';

/** A decorator for the targets in `On`. */
export type DecoratorOn<On extends AnnotationTarget> = ('class' extends On ? ClassAnnotation : unknown) &
  ('method' extends On ? MethodAnnotation : unknown);

/** The arguments of an annotation that takes one options object, which is optional if all its fields are. */
export type OptionsArgument<Options> = Record<never, never> extends Options ? [options?: Options] : [options: Options];

/** A decorator that `annotation()` has made. If it needs no argument, it can be written without parentheses. */
export type Annotation<
  Options = Record<string, never>,
  Args extends unknown[] = OptionsArgument<Options>,
  On extends AnnotationTarget = AnnotationTarget,
> = AnnotationKey<Options> & ([] extends Args ? DecoratorOn<On> : unknown) & ((...args: Args) => DecoratorOn<On>);

/** Makes a decorator for classes and methods, whose uses `findAnnotated` finds and an `@Interceptor` can run around. */
export function annotation<Options = Record<string, never>, Args extends unknown[] = OptionsArgument<Options>>(
  name: string,
  options: AnnotationOptions<Options, Args, 'method'> & { on: unknown },
): Annotation<Options, Args, 'method'>;
/** Makes a decorator for classes. */
export function annotation<Options = Record<string, never>, Args extends unknown[] = OptionsArgument<Options>>(
  name: string,
  options: AnnotationOptions<Options, Args, 'class'> & { on: unknown },
): Annotation<Options, Args, 'class'>;
/** Makes a decorator for classes and methods. */
export function annotation<Options = Record<string, never>, Args extends unknown[] = OptionsArgument<Options>>(
  name: string,
  options?: AnnotationOptions<Options, Args>,
): Annotation<Options, Args>;
export function annotation(name: string, options: AnnotationOptions<unknown, unknown[]> = {}): unknown {
  const { repeatable = false, intercepted = false, keptByOverride = false, toOptions, check } = options;
  const on = [options.on ?? TARGETS].flat();
  if (typeof name !== 'string' || name === '') throw new UsageError("annotation() needs a name, such as 'Audited'.");
  if (on.length === 0 || !on.every((target) => TARGETS.includes(target))) {
    throw new UsageError(`The option "on" of @${name} must be 'class', 'method' or a list of those.`);
  }

  const create = (...args: unknown[]): AnyDecorator => decoratorFor(type, (toOptions ?? soleArgument)(...args));
  const isBare = (args: readonly unknown[]): boolean =>
    isMemberOrStandardCall(args) || (!toOptions && isLegacyClassCall(args));
  const key = Object.assign(withOptionalParentheses(create, isBare) as object, { annotationName: name });
  const type: AnnotationType = {
    key,
    on,
    repeatable,
    intercepted,
    keptByOverride,
    check,
    interceptorClasses: new Set(),
  };
  registerAnnotationType(type);
  return key;
}

const TARGETS: readonly AnnotationTarget[] = ['class', 'method'];

function soleArgument(options: unknown = {}): unknown {
  return options;
}

/** A use in a wrong place is recorded too, so that it joins the start's report. */
function decoratorFor(type: AnnotationType, options: unknown): AnyDecorator {
  return defineDecorator(type.key.annotationName, ['class', 'method', 'field'], (site, decorator) => {
    const member = site.kind === 'class' ? undefined : site.declaration;
    requireBean(site, type.key.annotationName, decorator, { isAnnotation: true });
    const origin = new CallStack(decorator);
    declareAnnotation(site.owner, { type, options, member, isOnField: site.kind === 'field', origin });
  });
}

/** Stricter than `isDecoratorCall`, since an annotation's own second argument may be a string. */
function isMemberOrStandardCall([target, keyOrContext, detail]: readonly unknown[]): boolean {
  if (typeof keyOrContext === 'object') return keyOrContext !== null && 'addInitializer' in keyOrContext;
  const isPrototype = typeof target === 'object' && target !== null && Object.hasOwn(target, 'constructor');
  const isName = typeof keyOrContext === 'string' || typeof keyOrContext === 'symbol';
  if (isPrototype) return isName;
  return typeof target === 'function' && (typeof detail === 'number' || (isName && typeof detail === 'object'));
}

/** An arrow function has no prototype, so it can be an annotation's options. */
function isLegacyClassCall([target]: readonly unknown[]): boolean {
  return typeof target === 'function' && target.prototype !== undefined;
}
