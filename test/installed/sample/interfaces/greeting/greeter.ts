import { Component, Value } from '@vernal/boot';
import type { Directory } from './directory.js';
import type { GreetingProperties } from './properties.js';
import type { Punctuation } from './punctuation.js';

/** The same greeter, relying on `@vernal/compiler`: it imports only types, and one of them is an interface. */
@Component()
export class Greeter {
  @Value('${greeting.extra:1}') private readonly extra!: number;

  constructor(
    private readonly directory: Directory,
    private readonly properties: GreetingProperties,
    private readonly punctuation: Punctuation,
  ) {}

  greet(index: number): string {
    const { word, pause } = this.properties;
    return `${word}, ${this.directory.names[index]}${this.punctuation.mark} (${pause + this.extra})`;
  }
}
