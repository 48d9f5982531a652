import { defineDecorator } from '../definitions/declarations/decorator.js';
import type { ClassOrMethodAnnotation } from './decorator-types.js';

/** Sets the sort order of a class, a `@Bean` method or a `@Listener` method. Low comes first. */
export function Order(order: number): ClassOrMethodAnnotation {
  return defineDecorator('Order', ['class', 'method'], ({ declaration }) => {
    declaration.order = order;
  });
}
