import type { FailureAnalysis, FailureAnalyzer, FailureContext } from '@vernal/boot';
import { RedisConnectionError } from './connection-error.js';

/** Says what to do about a failed first connection, and where the server was named. */
export class RedisFailureAnalyzer implements FailureAnalyzer {
  analyze(error: Error, { environment }: FailureContext): FailureAnalysis | undefined {
    if (!(error instanceof RedisConnectionError)) return undefined;
    const { key, reason } = error;
    const origin = environment?.getOrigin(key);
    const action = {
      unreachable: `Start the server, or ${origin ? `correct its address in ${key}` : 'set vernal.data.redis.url'}.`,
      timeout:
        'Check the address, any firewall between and whether it uses TLS, or raise vernal.data.redis.connect-timeout.',
      credentials: 'Give the password in the URL, or as vernal.data.redis.password.',
      tls: "Check that the server uses TLS. To trust a private authority, set the socket's ca in a RedisClientCustomizer.",
      rejected:
        'Check the settings below vernal.data.redis. A server before Redis 6 needs RESP 2, from a RedisClientCustomizer.',
    }[reason];
    return { description: error.message, locations: [origin?.toString()], action };
  }
}
