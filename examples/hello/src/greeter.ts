import { ApplicationContext, Service, Value } from '@vernal/boot';
import { Phrasebook } from './phrasebook.js';

/** Any object can be an event. */
export class Greeted {
  constructor(readonly names: readonly string[]) {}
}

@Service()
export class Greeter {
  constructor(
    private readonly phrasebook: Phrasebook,
    // Nothing in this application makes one. It comes from ../hello-starter, which no file here imports.
    private readonly list: Intl.ListFormat,
    private readonly context: ApplicationContext,
    @Value('${hello.hour}') private readonly hour: number,
  ) {}

  async greet(names: readonly string[]): Promise<void> {
    console.log(`${this.phrasebook.greetingAt(this.hour)}, ${this.list.format(names)}!`);
    await this.context.publishEvent(new Greeted(names));
  }
}
