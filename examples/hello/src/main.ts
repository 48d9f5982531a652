import { bootstrap } from '@vernal/boot';
import { Hello } from './hello.js';

await bootstrap(Hello);
