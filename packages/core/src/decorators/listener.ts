import { UsageError } from '../support/errors/vernal-error.js';
import type { ApplicationListener } from '../definitions/contracts/application-listener.js';
import { defineDecorator, isDecoratorCall, withOptionalParentheses } from '../definitions/declarations/decorator.js';
import { markDiscoverable } from '../definitions/declarations/discoverable.js';
import type { Class } from '../support/token.js';
import { requireBean } from '../definitions/declarations/requires-bean.js';
import type { ClassOrMethodAnnotation } from './decorator-types.js';

/** A decorator for a listener class or a listener method. */
export type ListenerAnnotation = ClassOrMethodAnnotation<ApplicationListener<never>>;

function isListenerClass(value: unknown): boolean {
  return typeof value === 'function' && 'onApplicationEvent' in Object(value.prototype);
}

/**
 * Delivers events of these classes, or every event if none is given, to a bean's method or to a class's
 * `onApplicationEvent`.
 */
export const Listener = withOptionalParentheses(
  (...events: Class[]) =>
    defineDecorator('Listener', ['class', 'method'], (site, decorator) => {
      const name = String((site.kind === 'class' ? site.type : site.declaration).name);
      if (events.some((event) => typeof event !== 'function')) {
        throw new UsageError(`@Listener on ${name} was given something that is not a class. Look for an import cycle.`);
      }
      if (site.kind === 'method' && site.declaration.isStatic) {
        throw new UsageError(`@Listener cannot be on the static ${name}.`);
      }
      site.declaration.events = [...events, ...(site.declaration.events ?? [])];
      if (site.kind === 'class') markDiscoverable(site, decorator);
      else requireBean(site, 'Listener', decorator);
    }),
  (args) => isDecoratorCall(args) || isListenerClass(args[0]),
) as ListenerAnnotation & ((...events: Class[]) => ListenerAnnotation);
