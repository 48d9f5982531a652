/** The driver's own class, for applications that do not depend on `pg` directly. */
export { Pool } from 'pg';

export { PostgresAutoConfiguration } from './postgres-auto-configuration.js';
export { PostgresConnectionError, type PostgresFailure } from './pool/connection-error.js';
export { PoolCustomizer } from './pool/pool.js';
export { DataSourceProperties } from './settings/data-source-properties.js';
export { TransactionEndedError, TransactionRolledBackError } from '@vernal/autoconfigure/data';
export type { TransactionOptions } from './transactions/options.js';
export type { TransactionWork } from './transactions/transaction.js';
export { Transactions } from './transactions/transactions.js';
