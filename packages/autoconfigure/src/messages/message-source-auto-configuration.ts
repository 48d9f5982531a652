import {
  ApplicationContext,
  Bean,
  Conditional,
  type ConditionContext,
  type ConditionOutcome,
  EnableConfigurationProperties,
  listOf,
  optional,
  ResourceLoader,
} from '@vernal/boot';
import { ConditionalOnMissingBean } from '../conditions/on-bean.js';
import { resourceLoaderOf } from '../conditions/on-resource.js';
import { AutoConfiguration } from '../selection/decorators.js';
import { findBundleFiles } from './bundle-files.js';
import { BundleMessageSource } from './bundle-message-source.js';
import { MessageSourceProperties } from './message-source-properties.js';
import { MessageSource } from './message-source.js';

/** Supplies a {@link MessageSource} where the application has bundles such as `messages_de.properties`. */
@AutoConfiguration()
@Conditional(hasBundles)
@ConditionalOnMissingBean(MessageSource, { search: 'current' })
@EnableConfigurationProperties(MessageSourceProperties)
export class MessageSourceAutoConfiguration {
  /** @internal */
  @Bean(MessageSource, { inject: [MessageSourceProperties, ApplicationContext, optional(ResourceLoader)] })
  messageSource(
    properties: MessageSourceProperties,
    { parent }: ApplicationContext,
    resources = new ResourceLoader(),
  ): MessageSource {
    const parentSource = () => (parent?.containsBean(MessageSource) ? parent.getBean(MessageSource) : undefined);
    return new BundleMessageSource(properties, resources, parentSource);
  }
}

function hasBundles(context: ConditionContext): ConditionOutcome {
  const baseNames = context.environment.getProperty('vernal.messages.basename', listOf(String)) ?? ['messages'];
  const found = baseNames.find((name) => findBundleFiles(name, resourceLoaderOf(context)).length > 0);
  if (found !== undefined) return { matched: true, reason: `there are message bundles named ${found}` };
  return {
    matched: false,
    reason: `there is no message bundle named ${baseNames.join(' or ')}`,
    remedy: `Create ${baseNames[0] ?? 'messages'}.properties`,
  };
}
