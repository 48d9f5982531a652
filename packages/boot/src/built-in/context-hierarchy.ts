import { type ApplicationContext, ContextStateError, HIGHEST_PRECEDENCE, ORDER } from '@vernal/core';

const childCounts = new WeakMap<ApplicationContext, number>();

/** Sets a context's id from `vernal.application.name`, and a child's from its parent's. */
export class ContextIdInitializer {
  readonly [ORDER] = HIGHEST_PRECEDENCE + 10;
  readonly isInfrastructure = true;

  initialize(context: ApplicationContext): void {
    const { parent, environment } = context;
    if (parent) childCounts.set(parent, (childCounts.get(parent) ?? 0) + 1);
    context.id = parent
      ? `${parent.id}-${childCounts.get(parent)}`
      : environment.getProperty('vernal.application.name') || context.id;
  }
}

/** Fails the start of a child whose parent is not running, before any of the application's initializers is called. */
export class ParentContextValidator {
  readonly [ORDER] = HIGHEST_PRECEDENCE + 10;
  readonly isInfrastructure = true;

  initialize({ parent }: ApplicationContext): void {
    if (!parent || parent.state === 'running' || parent.state === 'starting') return;
    throw new ContextStateError(`A parent context must be running, but ${parent.id} is ${parent.state}.`);
  }
}
