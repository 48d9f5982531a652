import { Component } from '@vernal/boot';
import { type Guard, HttpError, type HttpRequest, SecurityScheme } from '@vernal/starter-rest';
import type { Accounts } from '../users/accounts.js';

const scheme = { type: 'apiKey', in: 'header', name: 'Authorization', description: '`Token <jwt>`' } as const;

/** Requires a token, and makes its user the request's `principal`. */
@Component()
@SecurityScheme(scheme, { name: 'Token' })
export class SignedIn implements Guard {
  constructor(private readonly accounts: Accounts) {}

  async canActivate(request: HttpRequest): Promise<boolean> {
    const token = request.headers.authorization?.match(/^Token +(\S+)$/i)?.[1];
    request.principal = token && (await this.accounts.findByToken(token));
    if (request.principal) return true;
    throw new HttpError(401, 'A valid token is required.', { headers: { 'www-authenticate': 'Token' } });
  }
}

/** Also lets a request with no token pass. */
@Component()
@SecurityScheme(scheme, { name: 'Token', optional: true })
export class MaybeSignedIn implements Guard {
  constructor(private readonly signedIn: SignedIn) {}

  async canActivate(request: HttpRequest): Promise<boolean> {
    return !request.headers.authorization || this.signedIn.canActivate(request);
  }
}
