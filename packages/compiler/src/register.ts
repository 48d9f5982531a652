// `node --import @vernal/compiler/register src/main.ts`
import { installHooks } from './node/install.js';

installHooks();
