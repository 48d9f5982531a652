import { AutoConfiguration, ConditionalOnProperty } from '@vernal/autoconfigure';
import { ApplicationContext, Bean, EnableConfigurationProperties, Logger, Order, ResourceLoader } from '@vernal/boot';
import { MigrationProperties } from './migration-properties.js';
import { Migrations } from './migrations.js';
import { MigrationsStartupCheck } from './startup-check.js';

/** Supplies {@link Migrations}. It comes before the database starters, which look for initializers. */
@AutoConfiguration({ order: -100 })
@ConditionalOnProperty('vernal.flyway.enabled', { matchIfMissing: true })
@EnableConfigurationProperties(MigrationProperties)
export class MigrationsAutoConfiguration {
  /** @internal */
  @Bean(MigrationsStartupCheck, { inject: [ApplicationContext, ResourceLoader] })
  migrationsStartupCheck(context: ApplicationContext, resources: ResourceLoader): MigrationsStartupCheck {
    return new MigrationsStartupCheck(context, resources);
  }

  /** @internal `vernal migrate` finds this bean by its name. */
  @Bean(Migrations, { inject: [MigrationProperties, MigrationsStartupCheck, ApplicationContext, Logger] })
  @Order(0)
  vernalMigrations(
    properties: MigrationProperties,
    { locations }: MigrationsStartupCheck,
    context: ApplicationContext,
    logger: Logger,
  ): Migrations {
    return new Migrations(properties, locations, context, logger);
  }
}
