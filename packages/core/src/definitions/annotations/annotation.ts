import type { Environment } from '../../environment/environment.js';
import type { SourcePosition } from '../../support/diagnostics/source-position.js';
import type { Class, Token } from '../../support/token.js';
import type { BeanDefinition } from '../bean-definition.js';

declare const optionsType: unique symbol;

/** Any decorator that `annotation()` has made, as `findAnnotated` and `@Interceptor` take it. */
export interface AnnotationKey<Options = unknown> {
  /** The name that messages use, without the `@`. */
  readonly annotationName: string;
  /** Carries the type of the options. It has no value. */
  readonly [optionsType]?: () => Options;
}

/** What an annotation can be written on. */
export type AnnotationTarget = 'class' | 'method';

/** One use of an annotation on one bean. */
export interface AnnotationUse<Options = unknown> {
  /** The annotation that is used. */
  readonly annotation: AnnotationKey<Options>;
  /** The bean that carries it. */
  readonly definition: BeanDefinition;
  /** The class that it is written in: that of the bean, or a superclass. */
  readonly declaringClass: Class;
  /** The method's name, or `undefined` for a use on the class. */
  readonly method: string | symbol | undefined;
  /** Whether it is written on the class, even if it is being checked or intercepted for one of the methods. */
  readonly isOnClass: boolean;
  /** What the decorator was given. It is `{}` where it was given nothing. */
  readonly options: Options;
  /** Whether the method returns a promise. It is `undefined` where neither `async` nor an emitted type tells. */
  readonly isAsync: boolean | undefined;
  /** The `@Order` of the method, else that of the bean. Low comes first. */
  readonly order: number;
  /** Where the decorator is written, in the file that was run. */
  readonly position: SourcePosition | undefined;
}

/** What the `check` of an annotation can consult. No bean can be built from it. */
export interface AnnotationCheckContext {
  /** The settings and profiles. */
  readonly environment: Environment;
  /** The definitions of a token or name, in this context and its ancestors. */
  readonly findBeans: (key: Token | string) => readonly BeanDefinition[];
  /** Every use of an annotation on this context's own beans. */
  readonly findAnnotated: <Options>(annotation: AnnotationKey<Options>) => AnnotationUse<Options>[];
}

/** The options of `annotation()`. */
export interface AnnotationOptions<Options, Args extends unknown[], On extends AnnotationTarget = AnnotationTarget> {
  /** Where it may be written. The default is on classes and on methods. */
  on?: On | readonly On[];
  /** Whether it may be written more than once in one place. */
  repeatable?: boolean;
  /** Whether an `@Interceptor` runs around the methods that carry it. A use with no interceptor then fails the start. */
  intercepted?: boolean;
  /** Whether a bean keeps it when a test overrides that bean with another class or a value, as a route must. */
  keptByOverride?: boolean;
  /** Makes the options from the decorator's arguments, for a decorator that takes more than one options object. */
  toOptions?: (...args: Args) => Options;
  /**
   * Says what is wrong with a use, by returning a sentence or by throwing. That joins the start's report. For an
   * intercepted annotation on a class, it is called for each method that the use covers.
   */
  check?: (use: AnnotationUse<Options>, context: AnnotationCheckContext) => string | undefined | void;
}

/** What the container knows about an annotation. */
export interface AnnotationType {
  readonly key: AnnotationKey;
  readonly on: readonly AnnotationTarget[];
  readonly repeatable: boolean;
  readonly intercepted: boolean;
  readonly keptByOverride: boolean;
  readonly check: AnnotationOptions<unknown, never>['check'];
  /** The classes that have `@Interceptor` for it, whether or not a context uses them. */
  readonly interceptorClasses: Set<Class>;
}

/** A call of a method, as an interceptor receives it. */
export interface MethodCall<Options = unknown> {
  /** The bean. */
  readonly target: object;
  /** The method's name. */
  readonly method: string | symbol;
  /** The arguments, as the caller or the interceptor before this one gave them. */
  readonly args: readonly unknown[];
  /** The options of the annotation. */
  readonly options: Options;
  /** The use of the annotation. It is the same object in every call of one bean's method, so it can key a `WeakMap`. */
  readonly use: AnnotationUse<Options>;
  /** Runs the next interceptor, or else the method, and gives its result. It may be called again, or never. */
  readonly proceed: (args?: readonly unknown[]) => unknown;
}

/** A bean that runs around the methods that carry an annotation. */
export interface MethodInterceptor<Options = unknown> {
  /** Gives the result of the call. For a sync method, that must not be a promise. */
  intercept(call: MethodCall<Options>): unknown;
}
