import type { ResourceLoader } from '@vernal/boot';
import { ConfigFiles, parseProperties } from '@vernal/boot/internal';
import { findBundleFiles } from './bundle-files.js';
import { MessageFormatError } from './errors.js';
import { formatPattern } from './format.js';
import { fallbacksOf, parseLocale, systemLocale } from './locales.js';
import type { MessageSourceProperties } from './message-source-properties.js';
import { type MessageArguments, MessageSource } from './message-source.js';
import { parsePattern, type Pattern } from './pattern.js';

interface Message {
  readonly text: string;
  readonly location: string;
  pattern?: Pattern;
}

/** The messages of one base name, by locale tag and code. The tag of the base file is empty. */
type Family = ReadonlyMap<string, ReadonlyMap<string, Message>>;

/** Reads every bundle once, at start-up, so a locale that a request names never reaches the disk. */
export class BundleMessageSource extends MessageSource {
  readonly #families: readonly Family[];
  readonly #defaultLocale: Intl.Locale;
  readonly #defaultTags: readonly string[];
  readonly #properties: MessageSourceProperties;

  constructor(properties: MessageSourceProperties, resources: ResourceLoader) {
    super();
    const { basename, defaultLocale, fallbackToSystemLocale } = properties;
    this.#properties = properties;
    this.#families = basename.map((name) => readFamily(name, resources));
    this.#defaultLocale = defaultLocale ?? systemLocale();
    this.#defaultTags = defaultLocale || fallbackToSystemLocale ? fallbacksOf(this.#defaultLocale) : [];
  }

  findMessage(code: string, args: MessageArguments = [], locale?: string | Intl.Locale): string | undefined {
    const { useCodeAsDefaultMessage, alwaysUseMessageFormat } = this.#properties;
    const wanted = (locale && parseLocale(locale)) || this.#defaultLocale;
    const message = this.#find(code, fallbacksOf(wanted));
    if (!message) return useCodeAsDefaultMessage ? code : undefined;
    if (Object.keys(args).length === 0 && !alwaysUseMessageFormat) return message.text;
    try {
      return formatPattern((message.pattern ??= parsePattern(message.text)), args, wanted.toString());
    } catch (cause) {
      throw new MessageFormatError(code, message.location, cause);
    }
  }

  #find(code: string, tags: readonly string[]): Message | undefined {
    for (const family of this.#families) {
      const isTranslated = tags.some((tag) => family.has(tag));
      for (const tag of [...(isTranslated ? tags : this.#defaultTags), '']) {
        const message = family.get(tag)?.get(code);
        if (message) return message;
      }
    }
    return undefined;
  }
}

function readFamily(baseName: string, resources: ResourceLoader): Family {
  const files = new ConfigFiles(resources.cwd);
  const family = new Map<string, Map<string, Message>>();
  for (const { path, locale } of findBundleFiles(baseName, resources)) {
    const tag = locale && parseLocale(locale)?.baseName;
    if (tag === undefined) continue;
    const file = files.read(path);
    const messages = family.get(tag) ?? new Map<string, Message>();
    for (const { key, value, line } of parseProperties(file).flat()) {
      messages.set(key, { text: value, location: `${file.name}:${line}` });
    }
    family.set(tag, messages);
  }
  return family;
}
