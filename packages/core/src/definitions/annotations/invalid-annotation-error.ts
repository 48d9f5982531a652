import { VernalError } from '../../support/errors/vernal-error.js';
import type { Token } from '../../support/token.js';
import { type BeanReference, describeBean } from '../errors/bean-reference.js';
import type { AnnotationUse } from './annotation.js';

/** An annotation is used in a way that cannot work. */
export class InvalidAnnotationError extends VernalError {
  override readonly name = 'InvalidAnnotationError';
  readonly code = 'INVALID_ANNOTATION';
  /** The annotation's name, without the `@`. */
  readonly annotation: string;
  /** The bean, labelled as `Orders.place` for a use on a method, with the position of the decorator. */
  readonly bean: BeanReference;
  /** The tokens and names of the beans that the check looked for. With other such beans it might pass. */
  beanKeys: readonly (Token | string)[] = [];

  constructor(
    use: AnnotationUse,
    /** What is wrong and how to fix it, in whole sentences. */
    readonly reason: string,
    options?: ErrorOptions,
  ) {
    const { annotation, definition, position } = use;
    const bean = { name: definition.name, label: describeUse(use), position };
    super(`@${annotation.annotationName} on ${describeBean(bean)}: ${reason}`, options);
    this.annotation = annotation.annotationName;
    this.bean = bean;
  }
}

/** `Orders.place` for a use on a method, and `Orders` for one on a class. */
export function describeUse({ definition, declaringClass, method }: AnnotationUse): string {
  const owner = declaringClass.name || definition.label;
  return method === undefined ? owner : `${owner}.${String(method)}`;
}
