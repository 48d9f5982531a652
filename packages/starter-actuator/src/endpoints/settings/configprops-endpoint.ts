import {
  ApplicationContext,
  boundClassesOf,
  describeBoundValues,
  EnableConfigurationProperties,
  maskText,
} from '@vernal/boot';
import { Endpoint, type EndpointRequest, ReadOperation } from '../../endpoint/endpoint.js';
import { ConditionalOnAvailableEndpoint } from '../../endpoint/exposure.js';
import { ConfigPropsEndpointProperties, valueFilter } from './show-values.js';
import { toTree } from './tree.js';

/** Each `@ConfigurationProperties` bean with its values, and the settings that they came from. */
@Endpoint('configprops', { inject: [ApplicationContext, ConfigPropsEndpointProperties] })
@ConditionalOnAvailableEndpoint('configprops')
@EnableConfigurationProperties(ConfigPropsEndpointProperties)
export class ConfigPropsEndpoint {
  constructor(
    private readonly context: ApplicationContext,
    private readonly properties: ConfigPropsEndpointProperties,
  ) {}

  @ReadOperation()
  @ReadOperation('/:prefix')
  async read({ params: { prefix: wanted = '' } }: EndpointRequest): Promise<object | undefined> {
    const { context } = this;
    const show = valueFilter(context, this.properties);
    const beans = new Map<string, object>();
    for (const { type, prefix } of boundClassesOf(context).filter(({ prefix }) => prefix.startsWith(wanted))) {
      for (const definition of context.beanFactory.getBeanDefinitions(type).filter((each) => each.type === type)) {
        const values = describeBoundValues(await context.getBeanAsync<object>(definition), context.environment, prefix);
        const inputs = values.map(({ path, text, origin }) => {
          return [path, { value: show(text), origin: origin && maskText(String(origin)) }] as const;
        });
        const properties = toTree(values.map(({ path, value }) => [path, isEmpty(value) ? value : show(value)]));
        const name = beans.has(definition.name) ? `${prefix}-${definition.name}` : definition.name;
        beans.set(name, { prefix, properties, inputs: toTree(inputs) });
      }
    }
    if (wanted !== '' && beans.size === 0) return undefined;
    return { contexts: { [context.id]: { beans: Object.fromEntries(beans), parentId: context.parent?.id } } };
  }
}

/** A list or an object is a value of its own only where it is empty. */
function isEmpty(value: unknown): boolean {
  return typeof value === 'object';
}
