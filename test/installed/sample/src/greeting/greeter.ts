import { Component, Inject, value } from '@vernal/boot';
import { Directory } from './directory.js';
import { GreetingProperties } from './properties.js';

@Component({ inject: [Directory, value('${greeting.mark:!}')] })
export class Greeter {
  @Inject(GreetingProperties) private readonly properties!: GreetingProperties;

  constructor(
    private readonly directory: Directory,
    private readonly mark: string,
  ) {}

  greet(index: number): string {
    const { word, pause } = this.properties;
    return `${word}, ${this.directory.names[index]}${this.mark} (${pause + 1})`;
  }
}
