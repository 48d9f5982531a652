import { bootstrap } from '@vernal/boot';
import { App } from './app.js';

void bootstrap(App).then((context) => context.close());
