import { ConfigurationProperties, listOf, Property } from '@vernal/boot';

/** The settings that only pino has. Levels, the file and the format come from the rest of `logging.*`. */
@ConfigurationProperties('logging.pino')
export class PinoProperties {
  @Property(listOf(String), { description: 'Paths of fields to hide, such as user.email or *.iban.' })
  redact: string[] = [];

  @Property(String, { description: 'A transport to use instead of standard output, such as pino-pretty.' })
  transport?: string;
}
