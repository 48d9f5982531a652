import { Component, Inject, Value } from '@vernal/boot';
import { Directory } from './directory.js';
import { GreetingProperties } from './properties.js';

/** The same greeter, relying on the types that `emitDecoratorMetadata` writes. */
@Component()
export class Greeter {
  @Inject() private readonly properties!: GreetingProperties;

  constructor(
    private readonly directory: Directory,
    @Value('${greeting.mark:!}') private readonly mark: string,
  ) {}

  greet(index: number): string {
    const { word, pause } = this.properties;
    return `${word}, ${this.directory.names[index]}${this.mark} (${pause + 1})`;
  }
}
