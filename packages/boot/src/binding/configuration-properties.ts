import { UsageError, type Class, type ClassAnnotation } from '@vernal/core';
import { defineDecorator, markDiscoverable } from '@vernal/core/internal';
import { bindClass } from './bind-class.js';
import type { BindOptions } from './binder.js';
import { BOUND, boundClassesIn, boundClassOf, type BoundClass } from './bound-classes.js';
import { checkSchema } from './schema/standard-schema.js';

/** Makes a class a bean whose fields are bound from the settings below a prefix, and then validated. */
export function ConfigurationProperties(prefix: string, { strict = false, schema }: BindOptions = {}): ClassAnnotation {
  if (typeof prefix !== 'string') {
    throw new UsageError("@ConfigurationProperties needs a prefix, as in @ConfigurationProperties('mail').");
  }
  return defineDecorator('ConfigurationProperties', ['class'], (site, decorator) => {
    const { type, declaration } = site;
    checkSchema(schema, type.name);
    declaration.annotate(BOUND, { type, prefix, strict, schema } satisfies BoundClass);
    declaration.readSettings = (target, environment, planning) => {
      const bound = boundClassOf(target)!;
      // A scoped bean is bound again for each instance, and its keys have been checked by then.
      if (!planning) return bindClass(environment, { ...bound, strict: false });
      const { definitions, warnings, defer } = planning;
      return bindClass(environment, bound, { warnings, defer, otherClasses: () => boundClassesIn(definitions) });
    };
    declaration.declareBean();
    markDiscoverable(site, decorator);
  });
}

/** Registers `@ConfigurationProperties` classes together with a configuration class, if its conditions match. */
export function EnableConfigurationProperties(...classes: Class[]): ClassAnnotation {
  return defineDecorator('EnableConfigurationProperties', ['class'], ({ type, declaration }) => {
    const unmarked = classes.findIndex((it) => !boundClassOf(it));
    if (unmarked >= 0) {
      const name = classes[unmarked]?.name ?? 'undefined (an import cycle?)';
      throw new UsageError(
        `@EnableConfigurationProperties on ${type.name} lists ${name}, which is not marked @ConfigurationProperties.`,
      );
    }
    declaration.imports = [...classes, ...(declaration.imports ?? [])];
  });
}
