/**
 * Parses `pt-BR` or `pt_BR`. An invalid locale gives `undefined` and no error, because it often comes from a request.
 */
export function parseLocale(locale: string | Intl.Locale): Intl.Locale | undefined {
  try {
    return typeof locale === 'string' ? new Intl.Locale(locale.replaceAll('_', '-')) : locale;
  } catch {
    return undefined;
  }
}

/** The tags of the bundles to try for a locale, the most specific first: `zh-Hant-TW`, `zh-Hant`, `zh-TW`, `zh`. */
export function fallbacksOf({ baseName, language, script, region }: Intl.Locale): string[] {
  const tags = [[language, script, region], [language, script], [language, region], [language]];
  return [...new Set([baseName, ...tags.filter((parts) => parts.every(Boolean)).map((parts) => parts.join('-'))])];
}

/** The locale that the process runs in. */
export function systemLocale(): Intl.Locale {
  return new Intl.Locale(new Intl.NumberFormat().resolvedOptions().locale);
}
