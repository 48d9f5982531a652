import type { Importable } from '../definitions/contracts/import-selector.js';
import type { ComponentOptions } from '../definitions/bean-definition.js';
import { UsageError } from '../support/errors/vernal-error.js';
import {
  type AnyDecorator,
  defineDecorator,
  isClassDecoratorCall,
  withOptionalParentheses,
  type DecoratorSite,
} from '../definitions/declarations/decorator.js';
import { markDiscoverable } from '../definitions/declarations/discoverable.js';
import type { ScanOptions } from '../definitions/contracts/scan-options.js';
import type { Dependency, ResolvedAll } from '../definitions/dependency.js';
import type { Class, Token } from '../support/token.js';
import type { Accepting, ClassAnnotation, Provided } from './decorator-types.js';

/**
 * A decorator that declares a class as a bean. The compiler checks `inject` against the constructor, and `provides`
 * against the class.
 */
export interface ComponentDecorator<Options = ComponentOptions> {
  (type: Class, context?: ClassDecoratorContext): void;
  <const D extends readonly Dependency[], const P extends readonly Token[] = []>(
    options: Omit<Options, 'inject' | 'provides'> & { inject: D; provides?: P },
  ): <C extends Class<Provided<P>>>(
    type: C & Accepting<ConstructorParameters<C>, ResolvedAll<D>>,
    context?: ClassDecoratorContext,
  ) => void;
  <const P extends readonly Token[]>(
    options: Omit<Options, 'provides'> & { provides: P },
  ): ClassAnnotation<Provided<P>>;
  (options?: Options): ClassAnnotation;
}

/** The options of `@Configuration`. */
export interface ConfigurationOptions extends ComponentOptions {
  /** Classes to register along with this one, and selectors that choose some. */
  imports?: readonly Importable[];
  /** A folder to scan, relative to this class's file; `true` is that file's own folder. */
  scan?: boolean | string | ScanOptions;
}

/** Creates `@Component` or a decorator like it. `annotate` records what is specific to that decorator. */
export function componentDecorator(
  name: string,
  options: ConfigurationOptions = {},
  annotate?: (site: Extract<DecoratorSite, { kind: 'class' }>) => void,
): AnyDecorator {
  const { imports, scan, ...bean } = options;
  return defineDecorator(name, ['class'], (site, decorator) => {
    if (typeof options === 'string') {
      throw new UsageError(`@${name} on ${site.type.name} takes its name as an option: { name: '…' }.`);
    }
    const { declaration } = site;
    declaration.declareBean(bean);
    if (imports) declaration.imports = [...imports, ...(declaration.imports ?? [])];
    if (scan) declaration.scan = typeof scan === 'object' ? scan : { directory: scan === true ? '.' : scan };
    annotate?.(site);
    markDiscoverable(site, decorator);
  });
}

function stereotype(name: string): unknown {
  const plain = componentDecorator(name);
  const factory = (options?: ConfigurationOptions) => (options ? componentDecorator(name, options) : plain);
  return withOptionalParentheses(factory, isClassDecoratorCall);
}

/** Declares a class that the container builds. */
export const Component = stereotype('Component') as ComponentDecorator;

/** A `@Component` that holds business logic. */
export const Service = stereotype('Service') as ComponentDecorator;

/** A `@Component` that reads and writes stored data. */
export const Repository = stereotype('Repository') as ComponentDecorator;

/** Declares a component with `@Bean` methods, which may also import other classes and scan a folder. */
export const Configuration = stereotype('Configuration') as ComponentDecorator<ConfigurationOptions>;
