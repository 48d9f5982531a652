import { bootstrap } from '@vernal/boot';
import { Notes } from './notes.js';

await bootstrap(Notes);
