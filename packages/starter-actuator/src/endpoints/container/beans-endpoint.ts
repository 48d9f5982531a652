import { relative } from 'node:path';
import { ApplicationContext, ApplicationRun, type BeanReference, optional, originalPosition } from '@vernal/boot';
import { Endpoint, ReadOperation } from '../../endpoint/endpoint.js';
import { ConditionalOnAvailableEndpoint } from '../../endpoint/exposure.js';
import { SecretFilter } from '../../endpoint/secret-filter.js';

/** Each bean with where it is declared and what it depends on, and each bean that is off with the reason. */
@Endpoint('beans', { inject: [ApplicationContext, optional(ApplicationRun)] })
@ConditionalOnAvailableEndpoint('beans')
export class BeansEndpoint {
  constructor(
    private readonly context: ApplicationContext,
    private readonly run: ApplicationRun | undefined,
  ) {}

  @ReadOperation()
  async read(): Promise<object> {
    const secrets = new SecretFilter(this.context);
    const contexts: [string, object][] = [];
    for (let context: ApplicationContext | undefined = this.context; context; context = context.parent) {
      contexts.push([context.id, await this.#describe(context, secrets)]);
    }
    return { contexts: Object.fromEntries(contexts) };
  }

  async #describe(context: ApplicationContext, secrets: SecretFilter): Promise<object> {
    const graph = await context.plan();
    const keys = uniqueNames(graph.beans);
    const definitions = context.beanFactory.getBeanDefinitions();
    const aliases = new Map(definitions.map(({ name, aliases }) => [name, aliases]));
    const beans = graph.beans
      .filter(({ kind }) => kind !== 'foreign')
      .map((bean) => {
        const description = {
          aliases: aliases.get(bean.name) ?? [],
          scope: bean.scope,
          type: bean.tokens[0] ?? bean.label,
          resource: this.#resourceOf(bean),
          dependencies: [...new Set(bean.dependencies.map(({ id }) => keys[id]))],
          lazy: bean.lazy,
        };
        return [keys[bean.id]!, description] as const;
      });
    const switchedOff = graph.switchedOff.map(({ bean, tokens, conditionOn, outcome }) => ({
      name: bean.name,
      type: tokens[0] ?? bean.label,
      resource: this.#resourceOf(bean),
      conditionOn,
      reason: secrets.reason(outcome.reason),
      remedy: outcome.remedy && secrets.text(outcome.remedy),
    }));
    return { beans: Object.fromEntries(beans), switchedOff, parentId: context.parent?.id };
  }

  #resourceOf({ position, label }: BeanReference): string | undefined {
    if (!position) return undefined;
    const { file, line } = originalPosition(position, label);
    return `${relative(this.run?.packageRoot ?? '.', file)}:${line}`;
  }
}

/** Beans can share a default name. The later ones get a number, so that none is left out. */
function uniqueNames(beans: readonly BeanReference[]): string[] {
  const counts = new Map<string, number>();
  return beans.map(({ name }) => {
    const count = (counts.get(name) ?? 0) + 1;
    counts.set(name, count);
    return count === 1 ? name : `${name}#${count}`;
  });
}
