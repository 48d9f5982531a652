import type { ApplicationContext, BeanDefinition } from '@vernal/boot';
import { SecurityScheme } from '../controllers/annotations.js';
import { classNameOf, type ControllerRoute } from '../controllers/controller-model.js';
import { globalGuardDefinitionsOf, guardDefinitionOf } from '../controllers/guard-definitions.js';
import type { SecuritySchemeObject, SecuritySchemeOptions } from '../controllers/route-options.js';

type Declared = SecuritySchemeOptions & { readonly scheme: SecuritySchemeObject };

/** What the guards of one route mean for its operation. */
export interface RouteSecurity {
  /** Whether a guard may refuse a request. */
  readonly isGuarded: boolean;
  /** OpenAPI's alternatives, or `undefined` if no guard has a scheme. */
  readonly requirements: Record<string, readonly string[]>[] | undefined;
}

/** The `components.securitySchemes` of a document, from the `@SecurityScheme` of the guards in use. */
export class SecuritySchemes {
  readonly schemes: Record<string, SecuritySchemeObject> = {};
  readonly #declared = new Map<BeanDefinition, Declared>();
  readonly #globalGuards: readonly BeanDefinition[];

  constructor(
    private readonly context: ApplicationContext,
    globalGuardNames: readonly string[],
  ) {
    for (let each: ApplicationContext | undefined = context; each; each = each.parent) {
      for (const { definition, options } of each.findAnnotated(SecurityScheme)) this.#declared.set(definition, options);
    }
    const named = globalGuardNames.map((name) => guardDefinitionOf(context, name));
    this.#globalGuards = [...named, ...globalGuardDefinitionsOf(context)];
  }

  /** A request has to pass all guards, so their schemes are one requirement. A second leaves out the optional ones. */
  add({ guards: keys, skipsGlobalGuards }: ControllerRoute): RouteSecurity {
    const guards = [
      ...(skipsGlobalGuards ? [] : this.#globalGuards),
      ...keys.map((key) => guardDefinitionOf(this.context, key)),
    ];
    const all: Record<string, readonly string[]> = {};
    const required: typeof all = {};
    for (const guard of guards) {
      const declared = this.#declared.get(guard);
      if (!declared) continue;
      const name = (declared.name ?? classNameOf(guard)).replace(/[^\w.-]+/g, '_');
      this.schemes[name] = declared.scheme;
      all[name] = [...new Set([...(all[name] ?? []), ...(declared.scopes ?? [])])];
      if (!declared.optional) required[name] = all[name];
    }
    const count = Object.keys(all).length;
    const requirements = Object.keys(required).length === count ? [all] : [all, required];
    return { isGuarded: guards.length > 0, requirements: count > 0 ? requirements : undefined };
  }
}
