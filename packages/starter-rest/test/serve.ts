import type { Class } from '@vernal/boot';
import { serve } from '../../../test/support/in-process-web.js';
import type { Stack } from '../../../test/support/web.js';

export { gate } from '../../../test/support/in-process-web.js';
export { stacks } from '../../../test/support/web.js';

type Options = Omit<NonNullable<Parameters<typeof serve>[2]>, 'starters'>;

/** Starts an application with the REST starter and these classes, in this process. */
export const serveRest = (stack: Stack | undefined, classes: Class[], options: Options = {}) =>
  serve(stack, classes, { starters: ['rest'], ...options });

export type Api = Awaited<ReturnType<typeof serveRest>>;

/** The messages that an application has logged at a level. */
export const logged = ({ log }: Api, level: string) => log.filter((it) => it.level === level).map((it) => it.message);
