/** An application's connection to Redis, for starters that use it without depending on the driver. */
export abstract class RedisConnection {
  /** Whether a command would be sent now. Otherwise it waits for the client to reconnect. */
  abstract get isReady(): boolean;

  /** Sends one command, such as `['GET', 'name']`, and gives the reply. Errors are the driver's own. */
  abstract send(command: readonly string[]): Promise<unknown>;

  /** Calls the listener each time a connection is made from now on. Returns a function that removes it. */
  abstract onReconnect(listener: () => void): () => void;
}
