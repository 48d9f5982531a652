import { ConfigurationProperties, Duration, listOf, mapOf, Property } from '@vernal/boot';

class DistributionProperties {
  @Property(mapOf(Boolean), {
    description: 'Whether the timers whose names start with a key have buckets. They do by default.',
  })
  percentilesHistogram: Record<string, boolean> = {};

  @Property(mapOf(listOf(Duration)), {
    description: 'More bucket boundaries for the timers whose names start with a key.',
  })
  slo: Record<string, number[]> = {};
}

/** Which metrics are kept, and with which labels and buckets. */
@ConfigurationProperties('management.metrics')
export class MetricsProperties {
  @Property(mapOf(Boolean), {
    description: 'Whether the metrics whose names start with a key are kept. "all" covers the rest.',
  })
  enable: Record<string, boolean> = {};

  @Property(mapOf(String), { description: 'Labels that every metric gets.' })
  tags: Record<string, string> = {};

  @Property(DistributionProperties)
  distribution = new DistributionProperties();
}

/** The entry for the longest start of a metric's name, else that for `all`. Dots and underscores are alike. */
export function settingFor<T>(name: string, settings: Readonly<Record<string, T>>): T | undefined {
  const normalize = (text: string): string => `${text.toLowerCase().replace(/[-_]/g, '.')}.`;
  const keys = Object.keys(settings).filter((key) => normalize(name).startsWith(normalize(key)));
  return settings[keys.sort((a, b) => b.length - a.length)[0] ?? 'all'];
}
