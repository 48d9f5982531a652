import { Repository } from '@vernal/boot';
import { type Kysely, sql } from 'kysely';
import type { Tables } from '../tables.js';
import { AlreadyTaken, type User, type UserRepository } from './user.js';

@Repository()
export class PostgresUserRepository implements UserRepository {
  constructor(private readonly db: Kysely<Tables>) {}

  findById(id: number): Promise<User | undefined> {
    return this.db.selectFrom('users').selectAll().where('id', '=', id).executeTakeFirst();
  }

  findByEmail(email: string): Promise<User | undefined> {
    return this.db
      .selectFrom('users')
      .selectAll()
      .where(sql<boolean>`lower(email) = lower(${email})`)
      .executeTakeFirst();
  }

  add(user: Pick<User, 'username' | 'email' | 'passwordHash'>): Promise<User> {
    return this.db.insertInto('users').values(user).returningAll().executeTakeFirstOrThrow().catch(explainConflict);
  }

  update(id: number, changes: Partial<Omit<User, 'id'>>): Promise<User> {
    const update = this.db.updateTable('users').set(changes).where('id', '=', id);
    return update.returningAll().executeTakeFirstOrThrow().catch(explainConflict);
  }
}

/** The unique indexes decide, so two requests at once cannot both get a name. */
function explainConflict(error: Error & { constraint?: string }): never {
  if (error.constraint === 'users_username_key') throw new AlreadyTaken('username');
  if (error.constraint === 'users_email_key') throw new AlreadyTaken('email');
  throw error;
}
