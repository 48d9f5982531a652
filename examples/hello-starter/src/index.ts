import { AutoConfiguration, ConditionalOnMissingBean } from '@vernal/autoconfigure';
import { Bean, Value } from '@vernal/boot';

/** `package.json` lists this class, so depending on the package is all that it takes to switch it on. */
@AutoConfiguration()
export class ListFormatAutoConfiguration {
  /** Joins names as a language does: "Ada, Grace, and Alan". An application's own bean would replace it. */
  @Bean(Intl.ListFormat)
  @ConditionalOnMissingBean()
  listFormat(@Value('${list-format.locale:en}') locale: string): Intl.ListFormat {
    return new Intl.ListFormat(locale);
  }
}
