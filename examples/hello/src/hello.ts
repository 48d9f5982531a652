import { Application, ApplicationArguments, Runner } from '@vernal/boot';
import { Greeter } from './greeter.js';

/** The main class. Vernal scans its folder for the rest, and calls `run` once every bean is ready. */
@Application()
@Runner()
export class Hello {
  constructor(private readonly greeter: Greeter) {}

  async run({ nonOptionArgs: names }: ApplicationArguments): Promise<void> {
    await this.greeter.greet(names.length > 0 ? names : ['world']);
  }
}
