// What database starters share. It is an entry point of its own, so an application with no database never loads it.

// For applications. The PostgreSQL and SQLite starters export these too.
export { TransactionEndedError, TransactionRolledBackError, TransactionTimeoutError } from './data/errors.js';
export { Transactional, type TransactionalOptions } from './data/annotations/transactional.js';
export { TransactionalListener, type TransactionalListenerOptions } from './data/annotations/transactional-listener.js';
export type { TransactionOptions } from './data/transaction-options.js';

// For starters that use the application's database without depending on its driver
export { RedisConnection } from './data/redis-connection.js';
export { DatabaseInitializer, databaseKindOf, SqlDatabase } from './data/sql-database.js';
export type { DatabaseKind, SqlRunner, SqlSession } from './data/sql-database.js';
export { type CurrentTransaction, TransactionManager, type TransactionOutcome } from './data/transaction-manager.js';

// For the authors of database starters
export { TransactionAnnotationsConfiguration } from './data/annotations/configuration.js';
export { DatabaseInitializerPostProcessor } from './data/database-initializer-post-processor.js';
export { type TransactionCallbackHost, TransactionCallbacks } from './data/transaction-callbacks.js';
export { planTransaction, type TransactionPlan } from './data/transaction-options.js';
