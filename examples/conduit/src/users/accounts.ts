import { hash, verify } from '@node-rs/argon2';
import { Service } from '@vernal/boot';
import { HttpError } from '@vernal/starter-rest';
import type { Tokens } from './tokens.js';
import type { Account, AccountChanges, Credentials, Registration, User, UserRepository } from './user.js';

@Service()
export class Accounts {
  constructor(
    private readonly users: UserRepository,
    private readonly tokens: Tokens,
  ) {}

  async register({ password, ...user }: Registration): Promise<Account> {
    return this.accountOf(await this.users.add({ ...user, passwordHash: await hash(password) }));
  }

  async logIn({ email, password }: Credentials): Promise<Account> {
    const user = await this.users.findByEmail(email);
    if (user && (await verify(user.passwordHash, password))) return this.accountOf(user);
    throw new HttpError(401, 'The email or the password is wrong.');
  }

  async update(user: User, { password, ...changes }: AccountChanges): Promise<Account> {
    const passwordHash = password && (await hash(password));
    return this.accountOf(await this.users.update(user.id, { ...changes, passwordHash }));
  }

  async findByToken(token: string): Promise<User | undefined> {
    const id = await this.tokens.verify(token);
    return id === undefined ? undefined : this.users.findById(id);
  }

  async accountOf({ id, username, email, bio, image }: User): Promise<Account> {
    return { username, email, bio, image, token: await this.tokens.issue(id) };
  }
}
