import type { Class } from '@vernal/boot';
import { RedisClient as DriverClient, type RedisClientOptions, type RedisClientType } from 'redis';

/** The driver's class, typed with the commands that `createClient` adds, so that a constructor can ask for it. */
export const RedisClient = DriverClient as unknown as Class<RedisClient>;
/** A connected client, with every command. */
export type RedisClient = RedisClientType;

/** A bean of this type changes the driver's options before the client is made. `@Order` sorts several. */
export abstract class RedisClientCustomizer {
  /** A promise is awaited. */
  abstract customize(options: RedisClientOptions): unknown;
}
