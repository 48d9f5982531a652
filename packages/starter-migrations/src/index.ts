export { MigrationFailedError, MigrationFileError, MigrationHistoryError, MigrationLockError } from './errors.js';
export type { MigrationInfo, MigrationState } from './history/migration-states.js';
export { MigrationProperties } from './migration-properties.js';
export { MigrationsAutoConfiguration } from './migrations-auto-configuration.js';
export { Migrations, type MigrationStatus } from './migrations.js';
