import { randomBytes } from 'node:crypto';
import { Component, ConfigurationProperties, type Logger, Property } from '@vernal/boot';
import { jwtVerify, SignJWT } from 'jose';

@ConfigurationProperties('conduit.token')
export class TokenProperties {
  @Property({ description: 'Signs the tokens. Give every replica the same 32 or more random characters.' })
  secret?: string;
}

/** Issues and verifies JSON Web Tokens that name a user. */
@Component()
export class Tokens {
  readonly #key: Uint8Array;

  constructor({ secret }: TokenProperties, logger: Logger) {
    if (!secret) logger.warn('CONDUIT_TOKEN_SECRET is not set, so tokens last only until the next start.');
    this.#key = secret ? Buffer.from(secret) : randomBytes(32);
  }

  issue(userId: number): Promise<string> {
    const token = new SignJWT().setProtectedHeader({ alg: 'HS256' });
    return token.setSubject(`${userId}`).setExpirationTime('24h').sign(this.#key);
  }

  /** The user's id, unless the token is forged or has expired. */
  async verify(token: string): Promise<number | undefined> {
    const verified = await jwtVerify(token, this.#key, { algorithms: ['HS256'] }).catch(() => undefined);
    return verified && Number(verified.payload.sub);
  }
}
