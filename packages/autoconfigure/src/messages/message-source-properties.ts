import { ConfigurationProperties, type Converter, listOf, Property } from '@vernal/boot';
import { parseLocale } from './locales.js';

const LocaleTag: Converter<Intl.Locale> = {
  expected: 'a locale such as pt-BR',
  convert: (text) => parseLocale(text),
};

/** The settings of the `MessageSource` that reads `.properties` bundles. */
@ConfigurationProperties('vernal.messages')
export class MessageSourceProperties {
  @Property(listOf(String), { description: 'Where the bundles are, without locale and extension. The first wins.' })
  basename = ['messages'];

  @Property(LocaleTag, { description: "The locale to use where none is given or translated. Else the system's." })
  defaultLocale?: Intl.Locale;

  @Property(Boolean, { description: "Whether an untranslated locale tries the system's before the base file." })
  fallbackToSystemLocale = true;

  @Property(Boolean, { description: 'Whether a code with no message is returned as the message.' })
  useCodeAsDefaultMessage = false;

  @Property(Boolean, { description: 'Whether a message is parsed even when it is given no arguments.' })
  alwaysUseMessageFormat = false;
}
