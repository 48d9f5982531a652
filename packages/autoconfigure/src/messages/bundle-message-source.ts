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
type Bundle = ReadonlyMap<string, ReadonlyMap<string, Message>>;

/** Reads every bundle once, at start-up, so a locale from a request is never used in a file path. */
export class BundleMessageSource extends MessageSource {
  readonly #bundles: readonly Bundle[];
  readonly #defaultLocale: Intl.Locale;
  readonly #defaultTags: readonly string[];
  readonly #properties: MessageSourceProperties;
  readonly #parent: () => MessageSource | undefined;

  /** `parent` gives the source that is asked for the codes that these bundles lack. */
  constructor(properties: MessageSourceProperties, resources: ResourceLoader, parent: () => MessageSource | undefined) {
    super();
    this.#parent = parent;
    const { basename, defaultLocale, fallbackToSystemLocale } = properties;
    this.#properties = properties;
    this.#bundles = basename.map((name) => readBundle(name, resources));
    this.#defaultLocale = defaultLocale ?? systemLocale();
    this.#defaultTags = defaultLocale || fallbackToSystemLocale ? fallbacksOf(this.#defaultLocale) : [];
  }

  findMessage(code: string, args: MessageArguments = [], locale?: string | Intl.Locale): string | undefined {
    const { useCodeAsDefaultMessage, alwaysUseMessageFormat } = this.#properties;
    const wanted = (locale && parseLocale(locale)) || this.#defaultLocale;
    const message = this.#find(code, fallbacksOf(wanted));
    if (!message) {
      const inherited = this.#parent()?.findMessage(code, args, locale ?? this.#properties.defaultLocale);
      return inherited ?? (useCodeAsDefaultMessage ? code : undefined);
    }
    if (Object.keys(args).length === 0 && !alwaysUseMessageFormat) return message.text;
    try {
      return formatPattern((message.pattern ??= parsePattern(message.text)), args, wanted.toString());
    } catch (cause) {
      throw new MessageFormatError(code, message.location, cause);
    }
  }

  #find(code: string, tags: readonly string[]): Message | undefined {
    for (const bundle of this.#bundles) {
      const isTranslated = tags.some((tag) => bundle.has(tag));
      for (const tag of [...(isTranslated ? tags : this.#defaultTags), '']) {
        const message = bundle.get(tag)?.get(code);
        if (message) return message;
      }
    }
    return undefined;
  }
}

function readBundle(baseName: string, resources: ResourceLoader): Bundle {
  const files = new ConfigFiles(resources.cwd);
  const bundle = new Map<string, Map<string, Message>>();
  for (const { path, locale } of findBundleFiles(baseName, resources)) {
    const tag = locale && parseLocale(locale)?.baseName;
    if (tag === undefined) continue;
    const file = files.read(path);
    const messages = bundle.get(tag) ?? new Map<string, Message>();
    for (const { key, value, line } of parseProperties(file).flat()) {
      messages.set(key, { text: value, location: `${file.name}:${line}` });
    }
    bundle.set(tag, messages);
  }
  return bundle;
}
