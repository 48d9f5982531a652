import {
  all,
  annotation,
  type AnnotationUse,
  ApplicationContext,
  type Class,
  type ClassAnnotation,
  Component,
  type ComponentOptions,
  composeDecorators,
  type Dependency,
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

interface Mount {
  readonly stack: string;
  readonly prefix: string;
}

const RoutesAnnotation = annotation<Mount>('Routes', { on: 'class', keptByOverride: true });

/** Every `@Routes` component, whatever its stack. Injecting them gives their order, and starts them before the server. */
const RoutesComponent = token<Partial<RouteRegistrar<unknown>>>('Routes');

/** Makes the `@Routes` decorator of a web stack. */
export function createRoutesDecorator<App>(stack: string): RoutesDecorator<App> {
  const create = (prefix: string, options?: RoutesOptions): ClassAnnotation =>
    composeDecorators(
      Component({ ...options, provides: [RoutesComponent, ...(options?.provides ?? [])] }),
      RoutesAnnotation({ stack, prefix }),
    );
  // The name marks this frame as a helper's, so that a class's position is where the decorator is used.
  return function decorate(first: string | Class = '', second?: RoutesOptions | ClassDecoratorContext) {
    if (typeof first === 'function') return create('')(first, second as ClassDecoratorContext);
    if (typeof first === 'string') return create(first, second);
    throw new UsageError("@Routes takes its prefix first: @Routes('/notes', { ... }).");
  } as RoutesDecorator<App>;
}

/** The application's `@Routes` components. */
@Component({ inject: [all(RoutesComponent), ApplicationContext] })
export class RouteGroups {
  /** @internal */
  constructor(
    private readonly components: readonly Partial<RouteRegistrar<unknown>>[],
    private readonly context: ApplicationContext,
  ) {}

  /** Those written for a stack, by `@Order`. The others have got a warning, since nothing will serve them. */
  of<App>(stack: string): RouteGroup<App>[] {
    const uses = findRoutesUses(this.context);
    const usesByClass = new Map(uses.map((use) => [use.definition.type, use]));
    return this.components.flatMap((component) => {
      const { name } = component.constructor;
      const isOwn = (use: AnnotationUse): boolean => this.#isBeanOf(use, component);
      // Its class tells at once, unless that is registered twice or a post-processor has replaced the bean.
      const likely = usesByClass.get(component.constructor as Class);
      const mount = (likely && isOwn(likely) ? likely : uses.find(isOwn)!).options;
      if (mount.stack !== stack) return [];
      if (typeof component.register !== 'function') {
        throw new UsageError(`${name} is marked @Routes, so it needs a method register(app).`);
      }
      const prefix = toPrefix(this.context.environment.resolvePlaceholders(mount.prefix));
      return { name, prefix, register: component.register.bind(component) };
    });
  }

  #isBeanOf({ definition }: AnnotationUse, component: object): boolean {
    if (definition.scope !== 'singleton') return component.constructor === definition.type;
    return this.context.getBean(definition) === component;
  }
}

/** The uses of `@Routes` on the components of a context and its ancestors. What a `@Bean` method returns is not one. */
export function findRoutesUses(context: ApplicationContext): AnnotationUse<Mount>[] {
  const own = context
    .findAnnotated(RoutesAnnotation)
    .filter((use) => use.definition.provides.includes(RoutesComponent));
  return context.parent ? [...own, ...findRoutesUses(context.parent)] : own;
}
