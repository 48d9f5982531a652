import { setTimeout } from 'node:timers/promises';
import { Bean, Configuration } from '@vernal/boot';
import { GreetingProperties } from './properties.js';

export class Directory {
  constructor(readonly names: readonly string[]) {}

  close(): void {
    console.log('directory closed');
  }
}

@Configuration()
export class DirectoryConfiguration {
  @Bean(Directory, { inject: [GreetingProperties] })
  async directory(properties: GreetingProperties): Promise<Directory> {
    return new Directory(await setTimeout(properties.pause, ['moon', 'world']));
  }
}
