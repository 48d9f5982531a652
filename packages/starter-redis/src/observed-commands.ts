import type { Attributes, Observations, Operation } from '@vernal/autoconfigure';
import { ErrorReply } from 'redis';
import type { RedisClient } from './client.js';

type Send = (this: RedisClient, ...args: unknown[]) => Promise<unknown>;

/** The driver's three ways to send, each with the name of what it sends. */
const SENDERS: Record<string, (commands: unknown[]) => string> = {
  sendCommand: ([command]) => String(command).toUpperCase(),
  _executeMulti: () => 'MULTI',
  _executePipeline: () => 'PIPELINE',
};

const observedClients = new WeakSet<RedisClient>();

/** Reports each command and batch of a client and of its duplicates. A second call does nothing. */
export function observeCommands(client: RedisClient, observations: Observations): RedisClient {
  const operation = observations.operation({
    name: 'redis.commands',
    description: 'The time from a Redis command to its reply.',
    kind: 'client',
    labelNames: ['command'],
  });
  return operation.isEnabled ? observe(client, operation) : client;
}

function observe(client: RedisClient, operation: Operation): RedisClient {
  if (observedClients.has(client)) return client;
  observedClients.add(client);
  // `createClient` gives a view of the real client, which is the one that the commands call.
  const methods = ((client as unknown as { _self?: object })._self ?? client) as Record<string, Send | undefined>;

  for (const [name, commandOf] of Object.entries(SENDERS)) {
    const send = methods[name];
    if (!send) continue;
    // `this` may be a view of the client with other command options.
    methods[name] = function (...args) {
      const commands = args[0] as unknown[];
      const command = commandOf(commands);
      const batchSize = name === 'sendCommand' ? undefined : commands.length;
      const attributes = operation.needsAttributes ? attributesOf(client, command, batchSize) : undefined;
      return operation.observe({ spanName: command, labels: { command }, attributes }, async (observation) => {
        try {
          return await send.apply(this, args);
        } catch (error) {
          const code = error instanceof ErrorReply ? /^[A-Z]+\b/.exec(error.message)?.[0] : undefined;
          if (code) Object.assign(observation.attributes, { 'db.response.status_code': code, 'error.type': code });
          throw error;
        }
      });
    };
  }

  const { duplicate } = client as { duplicate: (overrides?: object) => unknown };
  return Object.assign(client, {
    duplicate(this: RedisClient, overrides?: object) {
      return observe(duplicate.call(this, overrides) as RedisClient, operation);
    },
  });
}

/** Keys and values are left out, since both may hold secrets. */
function attributesOf({ options }: RedisClient, command: string, batchSize: number | undefined): Attributes {
  const {
    host = 'localhost',
    port = 6379,
    path,
  } = (options?.socket ?? {}) as { host?: string; port?: number; path?: string };
  return {
    'db.system.name': 'redis',
    'db.namespace': String(options?.database ?? 0),
    'db.operation.name': command,
    'db.operation.batch.size': batchSize,
    'server.address': path ?? host,
    'server.port': path ? undefined : port,
  };
}
