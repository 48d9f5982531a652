import { defineDecorator } from '../definitions/declarations/decorator.js';
import type { ClassOrMethodAnnotation } from './decorator-types.js';

/** Places a class, a `@Bean` method or a `@Listener` method wherever things are sorted. Low comes first. */
export function Order(order: number): ClassOrMethodAnnotation {
  return defineDecorator('Order', ['class', 'method'], ({ declaration }) => {
    declaration.order = order;
  });
}
