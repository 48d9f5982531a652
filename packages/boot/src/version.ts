/** Boot's own version. */
export const VERSION: string = (require('../package.json') as { version: string }).version;
