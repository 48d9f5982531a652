// What `@vernal/cli` needs. It loads this from the user's project, and none of it is promised to users.
export { build } from './build/build.js';
export type { Discovery } from './build/discovery.js';
export { checkReplaceable } from './build/output-folder.js';
export { dev } from './dev/dev.js';
export { type Registration, registrationOf } from './node/registration.js';
