import {
  type ApplicationContext,
  ContextClosedEvent,
  ContextStateError,
  HIGHEST_PRECEDENCE,
  LOWEST_PRECEDENCE,
  ORDER,
} from '@vernal/core';
import { OWN_DEADLINES } from '@vernal/core/internal';

const childCounts = new WeakMap<ApplicationContext, number>();
const openChildren = new WeakMap<ApplicationContext, Set<ApplicationContext>>();

/** Names a context after `vernal.application.name`, and a child after its parent. */
export class ContextId {
  readonly [ORDER] = HIGHEST_PRECEDENCE + 10;

  initialize(context: ApplicationContext): void {
    const { parent, environment } = context;
    if (parent) childCounts.set(parent, (childCounts.get(parent) ?? 0) + 1);
    context.id = parent
      ? `${parent.id}-${childCounts.get(parent)}`
      : environment.getProperty('vernal.application.name') || context.id;
  }
}

/** Closes a child when its parent closes, while the parent's beans still work. */
export class CloseWithParent {
  readonly [ORDER] = HIGHEST_PRECEDENCE + 10;

  initialize(child: ApplicationContext): void {
    const { parent } = child;
    if (!parent) return;
    if (parent.state !== 'running' && parent.state !== 'starting') {
      throw new ContextStateError(`A parent context must be running, but ${parent.id} is ${parent.state}.`);
    }
    const children = openChildren.get(parent) ?? adopt(parent);
    children.add(child);
    void child.closed.then(() => children.delete(child));
  }
}

function adopt(parent: ApplicationContext): Set<ApplicationContext> {
  const children = new Set<ApplicationContext>();
  const closeAll = async (): Promise<void> => {
    for (const child of [...children].reverse()) await child.close();
  };
  const closer = {
    [ORDER]: LOWEST_PRECEDENCE - 10,
    [OWN_DEADLINES]: true,
    onApplicationEvent: (event: object) =>
      event instanceof ContextClosedEvent && event.context === parent && closeAll(),
  };
  parent.addApplicationListener(closer);
  // A parent that fails to start sends no such event.
  void parent.closed.then(closeAll);
  openChildren.set(parent, children);
  return children;
}
