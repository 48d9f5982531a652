import type { BeanDefinition } from '../definitions/bean-definition.js';
import { type PlannedBean, usesOf } from './planned-bean.js';
import type { ResolverInputs } from './resolver.js';

/** Creates the beans that are bound from settings. This happens during planning, so that problems join its report. */
export class SettingsBinder {
  /** Asynchronous validation that is still running. Each resolves to its problems. */
  readonly validations: Promise<Error[]>[] = [];

  constructor(private readonly inputs: Pick<ResolverInputs, 'environment' | 'registry' | 'warnings'>) {}

  /** Binds and validates a bean. Throws its problems. Returns `undefined` for any other kind of bean. */
  bind({ recipe }: BeanDefinition): object | undefined {
    if (recipe.kind !== 'settings') return undefined;
    const { environment, registry, warnings } = this.inputs;
    const defer = (validation: Promise<void>): void => {
      this.validations.push(
        validation.then(
          () => [],
          (error: unknown) => [toError(error)],
        ),
      );
    };
    return recipe.read(recipe.type, environment, { definitions: registry.definitions, warnings, defer });
  }

  /** Binds the beans with optional settings that another bean depends on. Returns their problems. */
  bindOptional(plan: Map<BeanDefinition, PlannedBean>): Error[] {
    const optional = [...plan.values()].filter(
      ({ definition, settings }) => definition.hasOptionalSettings && !settings,
    );
    if (optional.length === 0) return [];
    const used = new Set([...plan.values()].flatMap(usesOf));
    return optional.flatMap((bean) => {
      try {
        if (used.has(bean.definition)) plan.set(bean.definition, { ...bean, settings: this.bind(bean.definition) });
        return [];
      } catch (error) {
        return [toError(error)];
      }
    });
  }
}

function toError(thrown: unknown): Error {
  return thrown instanceof Error ? thrown : new Error(String(thrown));
}
