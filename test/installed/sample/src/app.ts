import { Application } from '@vernal/boot';

@Application()
export class App {}
