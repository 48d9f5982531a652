import type { AnnotationUse, BeanDefinition, MethodCall, StartupWarnings } from '@vernal/boot';
import { isPromiseLike } from './methods.js';

/** The state and behaviour behind one written decorator. */
export interface Policy {
  /** Runs a call, and gives its result. */
  execute(call: MethodCall): unknown;
  /** Releases what it holds, once the beans that use it have been destroyed. */
  close?(): void;
}

/**
 * The policies of one decorator in one context. All instances of a bean share a policy, whatever its scope, and so do all
 * methods that a decorator on the class covers.
 */
export class PolicyRegistry<Options> {
  readonly #byUse = new WeakMap<AnnotationUse, Policy>();
  readonly #byDefinition = new WeakMap<BeanDefinition, Map<string | symbol | undefined, Policy>>();
  readonly #byName = new Map<string, Policy>();

  constructor(
    private readonly warnings: StartupWarnings,
    private readonly create: (name: string, options: Options) => Policy,
  ) {}

  /** Runs a call under its policy. */
  execute(call: MethodCall<Options>): unknown {
    const { use } = call;
    if (use.isOnClass && !use.isAsync) return this.#skip(call);
    let policy = this.#byUse.get(use);
    if (!policy) this.#byUse.set(use, (policy = this.#policyOf(use)));
    return policy.execute(call);
  }

  close(): void {
    for (const policy of this.#byName.values()) policy.close?.();
  }

  #policyOf({ definition, isOnClass, method, options }: AnnotationUse<Options>): Policy {
    const policies = this.#byDefinition.get(definition) ?? new Map<string | symbol | undefined, Policy>();
    const key = isOnClass ? undefined : method;
    if (!policies.has(key)) {
      const name = this.#unusedName(isOnClass ? definition.label : `${definition.label}.${String(method)}`);
      const policy = this.create(name, options);
      this.#byDefinition.set(definition, policies.set(key, policy));
      this.#byName.set(name, policy);
    }
    return policies.get(key)!;
  }

  /** Two classes can have one name, but their metrics must stay apart. */
  #unusedName(wanted: string): string {
    let name = wanted;
    for (let count = 2; this.#byName.has(name); count++) name = `${wanted}#${count}`;
    return name;
  }

  /** A decorator on a class leaves its sync methods alone. One that turns out to return a promise is reported. */
  #skip(call: MethodCall): unknown {
    const result = call.proceed();
    if (isPromiseLike(result)) {
      const { annotation, definition, position } = call.use;
      const method = `${definition.label}.${String(call.method)}()`;
      this.warnings.add({
        code: 'UNPROTECTED_METHOD',
        message: `@${annotation.annotationName} on the class does not apply to ${method}, which is not declared async.`,
        fix: 'Make the method async.',
        position,
        label: definition.label,
      });
    }
    return result;
  }
}
