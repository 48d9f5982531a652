import { Application, Bean } from '@vernal/boot';
import type { Transactions } from '@vernal/starter-postgres';
import { CamelCasePlugin, Kysely, PostgresDialect } from 'kysely';
import type { Tables } from './tables.js';

/** The main class. Its folder is scanned for components, and the starters in `package.json` supply the rest. */
@Application()
export class Conduit {
  /** On this pool, every query joins the transaction of the `@Transactional` method that it runs in. */
  @Bean()
  database({ pool }: Transactions): Kysely<Tables> {
    return new Kysely({ dialect: new PostgresDialect({ pool }), plugins: [new CamelCasePlugin()] });
  }
}
