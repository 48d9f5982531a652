import { Application } from '@vernal/boot';

/** The main class. Its folder is scanned for components, and the starters in `package.json` supply the rest. */
@Application()
export class Notes {}
