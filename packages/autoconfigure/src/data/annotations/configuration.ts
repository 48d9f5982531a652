import { Configuration } from '@vernal/boot';
import { TransactionalListenerRegistrar } from './transactional-listener.js';
import { TransactionInterceptor } from './transactional.js';

/** Makes `@Transactional` and `@TransactionalListener` work. Each database starter imports it. */
@Configuration({ imports: [TransactionInterceptor, TransactionalListenerRegistrar] })
export class TransactionAnnotationsConfiguration {}
