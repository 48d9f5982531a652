import type { ApplicationContext, ApplicationRun, Environment } from '@vernal/boot';
import { expectsChildren } from '@vernal/boot/internal';
import { WebApplicationType } from './web-application-type.js';

/** Why this member of a family leaves the port to another, if it does. All of them see the same installed stacks. */
export function webServerDisabledReason(context: ApplicationContext, run: ApplicationRun): string | undefined {
  if (expectsChildren(run)) return 'a parent leaves the web stack to its children';
  for (let ancestor = context.parent; ancestor; ancestor = ancestor.parent) {
    const serves = ancestor.containsBean(WebApplicationType) && ancestor.getBean(WebApplicationType).stack;
    if (serves && portOf(ancestor.environment) === portOf(context.environment)) {
      return `its ancestor ${ancestor.id} serves on the same server.port`;
    }
  }
  return undefined;
}

function portOf(environment: Environment): string | undefined {
  return environment.getProperty('server.port');
}
