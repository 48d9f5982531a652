/** The driver's own class, for applications that do not depend on `pg` directly. */
export { Pool } from 'pg';

export {
  Transactional,
  TransactionalListener,
  type TransactionalListenerOptions,
  type TransactionalOptions,
  TransactionEndedError,
  type TransactionOptions,
  TransactionRolledBackError,
  TransactionTimeoutError,
} from '@vernal/autoconfigure/data';

export { PostgresAutoConfiguration } from './postgres-auto-configuration.js';
export { PostgresConnectionError, type PostgresFailure } from './pool/connection-error.js';
export { PoolCustomizer } from './pool/pool.js';
export { PostgresSettingsError } from './pool/session-settings.js';
export { DataSourceProperties } from './settings/data-source-properties.js';
export { Transactions, type TransactionWork } from './transactions/transactions.js';
