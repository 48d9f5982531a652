import type { BeanDefinition } from '../definitions/bean-definition.js';
import { FactoryBean, hasMethod, isBeanPostProcessor, isFactoryBeanClass } from '../definitions/callbacks.js';
import { declaredClassOf, methodHolderOf } from '../definitions/define.js';
import type { Logger } from '../support/diagnostics/logger.js';
import { describeBean, referTo } from '../definitions/errors/bean-reference.js';
import { InvalidDefinitionError } from '../definitions/errors/wiring-errors.js';
import { mergedMetadataOf } from '../definitions/declarations/merged-metadata.js';
import { classOf } from '../support/token.js';

const NAME_THE_CLASS = "Give its class as the bean's type, and other tokens in `provides`.";

/**
 * The plan knows only a bean's declared type. Throws if the instance is a post-processor or a `FactoryBean` but that
 * type is not, and warns of `@Inject` fields that the declared type lacks.
 */
export function validateRuntimeType(definition: BeanDefinition, bean: unknown, logger: Logger): void {
  const isClass = definition.recipe.kind === 'class';
  const role = undeclaredRole(definition, bean);
  if (role) {
    const advice = isClass ? 'Write its callback as a method, not as a field.' : NAME_THE_CLASS;
    const problem = `turned out to be ${role}, which the container has to know before any bean exists. ${advice}`;
    throw new InvalidDefinitionError(referTo(definition), problem);
  }
  if (isClass) return;
  const planned = mergedMetadataOf(declaredClassOf(definition)).fields;
  for (const field of mergedMetadataOf(classOf(bean)).fields) {
    if (planned.includes(field) || field.access.get(bean as object) !== undefined) continue;
    const problem = `gives an object whose field ${String(field.name)} was not injected`;
    logger.warn(
      `${describeBean(definition)} ${problem}, because its declared type has no such field. ${NAME_THE_CLASS}`,
    );
  }
}

function undeclaredRole(definition: BeanDefinition, bean: unknown): string | undefined {
  if (isBeanPostProcessor(bean) && !isBeanPostProcessor(methodHolderOf(definition))) return 'a bean post-processor';
  if (isFactoryPostProcessor(bean) && !isFactoryPostProcessor(methodHolderOf(definition)))
    return 'a factory post-processor';
  return bean instanceof FactoryBean && !isFactoryBeanClass(definition.type) ? 'a FactoryBean' : undefined;
}

function isFactoryPostProcessor(value: unknown): boolean {
  return hasMethod(value, 'postProcessBeanFactory') || hasMethod(value, 'postProcessBeanDefinitionRegistry');
}
