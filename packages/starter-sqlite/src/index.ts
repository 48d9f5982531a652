export { Database, SqliteCustomizer } from './database.js';
export { SqliteOpenError } from './open-error.js';
export { SqliteAutoConfiguration } from './sqlite-auto-configuration.js';
export { SqliteProperties } from './sqlite-properties.js';
