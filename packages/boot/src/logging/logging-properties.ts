import { type Converter, type LogLevel, mapOf, oneOf } from '@vernal/core';
import { ConfigurationProperties } from '../binding/configuration-properties.js';
import { Property } from '../binding/property.js';
import type { LogFormat } from '../api/logging-system.js';

/** A level as it may be written: `fatal` counts as `error`, and `false` as `off`. */
export type ConfiguredLevel = LogLevel | 'fatal' | 'off' | 'false';

const Level = oneOf('trace', 'debug', 'info', 'warn', 'error', 'fatal', 'off', 'false');
const Format = orEmpty(oneOf('json', 'ecs', 'logstash'));

class LogFile {
  @Property(String, { description: 'A file to log to as well, from the working directory.' })
  name?: string;

  @Property(String, { description: 'A folder for a log file called vernal.log. logging.file.name wins over it.' })
  path?: string;
}

class Formats {
  @Property(Format, { description: 'Makes each console line JSON: json, ecs or logstash.' })
  console?: LogFormat | '';

  @Property(Format, { description: 'Makes each line of the log file JSON: json, ecs or logstash.' })
  file?: LogFormat | '';
}

class Structured {
  format = new Formats();
}

/** The `logging.*` settings. They are bound before there is a context, and can be injected. */
@ConfigurationProperties('logging')
export class LoggingProperties {
  @Property(mapOf(Level), { description: 'The least level to write, by logger name. root stands for all the others.' })
  level: Record<string, ConfiguredLevel> = {};

  file = new LogFile();
  structured = new Structured();
}

/** Also accepts an empty value, with which a source cancels what a lower source has set. */
function orEmpty<T>(converter: Converter<T>): Converter<T | ''> {
  return { ...converter, convert: (text) => (text.trim() === '' ? '' : converter.convert(text)) };
}
