import { bootstrap } from '@vernal/boot';
import { Conduit } from './conduit.js';

await bootstrap(Conduit);
