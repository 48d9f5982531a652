import { ConfigurationProperties, type Converter, integer, listOf, mapOf, oneOf, Property } from '@vernal/boot';
import { parseVersion } from './files/version.js';

const Version: Converter<string> = { expected: 'a version such as 1 or 2.1', convert: parseVersion };

const Target: Converter<string> = {
  expected: 'a version such as 1 or 2.1, or latest',
  convert: (text) => (text.toLowerCase() === 'latest' ? 'latest' : parseVersion(text)),
};

const IgnorePattern: Converter<string> = {
  expected: 'a pattern such as *:future, repeatable:missing or versioned:ignored',
  convert: (text) =>
    /^(\*|versioned|repeatable):(\*|missing|future|ignored|pending)$/.exec(text.trim().toLowerCase())?.[0],
};

const Encoding: Converter<string> = {
  expected: 'an encoding such as utf-8 or windows-1251',
  convert(text) {
    try {
      return new TextDecoder(text).encoding;
    } catch {
      return undefined;
    }
  },
};

/** The settings below `vernal.flyway`, which can also be written `spring.flyway`. */
@ConfigurationProperties('vernal.flyway')
export class MigrationProperties {
  @Property(Boolean, { description: 'Whether migrations are used.' })
  enabled = true;

  @Property(oneOf('migrate', 'validate'), { description: 'Whether a start applies what is pending, or fails on it.' })
  onStart: 'migrate' | 'validate' = 'migrate';

  @Property(listOf(String), { description: 'The folders of the files. {vendor} stands for postgresql or sqlite.' })
  locations = ['classpath:db/migration'];

  @Property(Boolean, { description: 'Whether a folder that does not exist stops the start.' })
  failOnMissingLocations?: boolean;

  @Property(oneOf('postgres', 'sqlite'), { description: 'The database to migrate, if the application has two.' })
  database?: 'postgres' | 'sqlite';

  @Property(String, { description: 'The name of the history table.' })
  table = 'flyway_schema_history';

  @Property(String, { description: 'The PostgreSQL schema of the history table and of unqualified names.' })
  defaultSchema?: string;

  @Property(listOf(String), { description: 'PostgreSQL schemas to create. The first is the default schema.' })
  schemas: string[] = [];

  @Property(Boolean, { description: 'Whether a schema with tables but no history is taken to be at the baseline.' })
  baselineOnMigrate = false;

  @Property(Version, { description: 'The last version that such a schema already has.' })
  baselineVersion = '1';

  @Property(String, { description: "The description of the baseline's row." })
  baselineDescription = '<< Flyway Baseline >>';

  @Property(Target, { description: 'The last version to apply.' })
  target = 'latest';

  @Property(Boolean, { description: 'Whether a version below the newest applied one is applied.' })
  outOfOrder = false;

  @Property(Boolean, { description: 'Whether a changed, missing or out-of-order file stops the start.' })
  validateOnMigrate = true;

  @Property(Boolean, { description: 'Whether a misnamed file stops the start.' })
  validateMigrationNaming = true;

  @Property(listOf(IgnorePattern), { description: 'The kinds and states of migration that do not stop the start.' })
  ignoreMigrationPatterns = ['*:future'];

  @Property(mapOf(String), { description: 'The values of the placeholders in the files.' })
  placeholders: Record<string, string> = {};

  @Property(Boolean, { description: 'Whether placeholders are replaced.' })
  placeholderReplacement = true;

  @Property(Encoding, { description: 'The encoding of files that are neither UTF-8 nor UTF-16.' })
  encoding?: string;

  @Property(String, { description: "The name to record in the history. The default is the database's user." })
  installedBy?: string;

  @Property(integer({ min: -1 }), { description: 'How many seconds to wait for another process. -1 is no limit.' })
  lockRetryCount = 600;
}
