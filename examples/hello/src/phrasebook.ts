import { readFile } from 'node:fs/promises';
import { Bean, Configuration, ResourceLoader, Value } from '@vernal/boot';

interface Phrases {
  day: string;
  evening: string;
}

/** A plain class that knows nothing of Vernal. */
export class Phrasebook {
  constructor(private readonly phrases: Phrases) {}

  greetingAt(hour: number): string {
    return hour < 18 ? this.phrases.day : this.phrases.evening;
  }
}

@Configuration()
export class PhrasebookConfiguration {
  /** An async bean: whatever needs a `Phrasebook` is built once this has resolved. */
  @Bean(Phrasebook)
  async phrasebook(resources: ResourceLoader, @Value('${hello.language}') language: string): Promise<Phrasebook> {
    const text = await readFile(resources.getResource('classpath:phrases.json').path, 'utf8');
    const languages = new Map(Object.entries<Phrases>(JSON.parse(text)));
    const phrases = languages.get(language);
    if (!phrases) throw new Error(`hello.language must be one of ${[...languages.keys()].join(', ')}.`);
    return new Phrasebook(phrases);
  }
}
