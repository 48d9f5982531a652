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

export { Database, SqliteCustomizer } from './database/database.js';
export { SqliteOpenError } from './database/open-error.js';
export { SqliteProperties } from './database/sqlite-properties.js';
export { SqliteAutoConfiguration } from './sqlite-auto-configuration.js';
export { SqliteTransactions } from './transactions/sqlite-transactions.js';
