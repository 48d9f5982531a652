import {
  all,
  type Class,
  type ClassAnnotation,
  Component,
  type ComponentOptions,
  composeDecorators,
  type Dependency,
  Environment,
  Logger,
  type ResolvedAll,
  token,
  UsageError,
} from '@vernal/boot';
import { toPrefix } from './http-route.js';

/** A component that adds routes to a web framework's own object. */
export interface RouteRegistrar<App> {
  /** Is called once, before the port opens. A promise is awaited. */
  register(app: App): unknown;
}

/** The options of `@Routes`: those of `@Component`, for what is always a singleton. */
export type RoutesOptions = Omit<ComponentOptions, 'scope' | 'lazy'>;

/** The ways to write a stack's `@Routes`. The compiler checks an `inject` list against the constructor. */
export interface RoutesDecorator<App> extends ClassAnnotation<RouteRegistrar<App>> {
  <const D extends readonly Dependency[]>(
    prefix: string,
    options: Omit<RoutesOptions, 'inject'> & { inject: D },
  ): (type: new (...args: ResolvedAll<D>) => RouteRegistrar<App>, context?: ClassDecoratorContext) => void;
  (prefix?: string, options?: Omit<RoutesOptions, 'inject'>): ClassAnnotation<RouteRegistrar<App>>;
}

/** One `@Routes` component, ready to be mounted. */
export interface RouteGroup<App> extends RouteRegistrar<App> {
  /** The component's class name. */
  readonly name: string;
  /** `''`, or a path with a slash in front and none at the end. */
  readonly prefix: string;
}

const MOUNT = Symbol('mount');

interface Marked extends Partial<RouteRegistrar<unknown>> {
  readonly [MOUNT]: { readonly stack: string; readonly prefix: string };
}

/** Every `@Routes` component, whatever its stack. */
const MarkedRoutes = token<Marked>('Routes');

/** Makes the `@Routes` decorator of a web stack. */
export function createRoutesDecorator<App>(stack: string): RoutesDecorator<App> {
  const annotation = (prefix: string, options?: RoutesOptions): ClassAnnotation =>
    composeDecorators(
      Component({ ...options, provides: [MarkedRoutes, ...(options?.provides ?? [])] }),
      (type: Class) => void Object.defineProperty(type.prototype, MOUNT, { value: { stack, prefix } }),
    );
  // The name marks this frame as a helper's, so that a class's position is where the decorator is used.
  return function decorate(first: string | Class = '', second?: RoutesOptions | ClassDecoratorContext) {
    if (typeof first === 'function') return annotation('')(first, second as ClassDecoratorContext);
    if (typeof first === 'string') return annotation(first, second);
    throw new UsageError("@Routes takes its prefix first: @Routes('/notes', { ... }).");
  } as RoutesDecorator<App>;
}

/** The application's `@Routes` components. */
@Component({ inject: [all(MarkedRoutes), Environment, Logger] })
export class RouteGroups {
  /** @internal */
  constructor(
    private readonly components: readonly Marked[],
    private readonly environment: Environment,
    private readonly logger: Logger,
  ) {}

  /** Those written for a stack, by `@Order`. Each of the others gets a warning, since nothing will serve it. */
  of<App>(stack: string): RouteGroup<App>[] {
    return this.components.flatMap((component) => {
      const { name } = component.constructor;
      const mount = component[MOUNT];
      if (mount.stack !== stack) {
        this.logger.warn(`${name} is not served: its routes are for ${mount.stack}, and the web stack is ${stack}.`);
        return [];
      }
      if (typeof component.register !== 'function') {
        throw new UsageError(`${name} is marked @Routes, so it needs a method register(app).`);
      }
      const prefix = toPrefix(this.environment.resolvePlaceholders(mount.prefix));
      return { name, prefix, register: component.register.bind(component) };
    });
  }
}
