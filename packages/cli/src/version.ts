import { join } from 'node:path';

/** The version of this package, which every Vernal package shares. */
export const VERSION = (require(join(__dirname, '..', 'package.json')) as { version: string }).version;
