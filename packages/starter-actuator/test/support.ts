import type { Class } from '@vernal/boot';
import { ManagementServer } from '@vernal/starter-actuator';
import { serve } from '../../../test/support/in-process-web.js';
import { clientOf, type Stack } from '../../../test/support/web.js';

export const INCLUDE = 'management.endpoints.web.exposure.include';

/** Starts an application with the actuator. `get` and `post` go to the port of the endpoints, and `main` to the main one. */
export async function serveActuator(
  stack: Stack | undefined,
  imports: Class[],
  settings: Record<string, string | number | boolean> = {},
  starters: string[] = [],
) {
  const main = await serve(stack, imports, {
    starters: ['actuator', ...starters],
    settings: { ...(!stack && { 'management.server.port': 0 }), ...settings },
  });
  const { context } = main;
  return {
    ...main,
    ...(context.containsBean(ManagementServer) && clientOf(context.getBean(ManagementServer).port)),
    main,
  };
}
