import { Repository } from '@vernal/boot';
import { type Expression, expressionBuilder, type Kysely } from 'kysely';
import { jsonObjectFrom } from 'kysely/helpers/postgres';
import type { Tables } from '../tables.js';
import type { User } from '../users/user.js';
import type { Profile, ProfileRepository } from './profile.js';

/** A subquery for the profile of a user, as a viewer sees it. */
export function profileOf(userId: Expression<number>, viewer: User | undefined) {
  const profile = expressionBuilder<Tables>()
    .selectFrom('users as person')
    .leftJoin('follows', (join) => join.onRef('followedId', '=', 'person.id').on('followerId', '=', viewer?.id ?? null))
    .select((eb) => [
      'person.id',
      'username',
      'bio',
      'image',
      eb('followerId', 'is not', null).$castTo<boolean>().as('following'),
    ])
    .where('person.id', '=', userId);
  return jsonObjectFrom(profile).$notNull();
}

@Repository()
export class PostgresProfileRepository implements ProfileRepository {
  constructor(private readonly db: Kysely<Tables>) {}

  async find(username: string, viewer?: User): Promise<Profile | undefined> {
    const row = await this.db
      .selectFrom('users')
      .select((eb) => profileOf(eb.ref('users.id'), viewer).as('profile'))
      .where('username', '=', username)
      .executeTakeFirst();
    return row?.profile;
  }

  async setFollowing(follower: User, followed: Profile, following: boolean): Promise<void> {
    const row = { followerId: follower.id, followedId: followed.id };
    const query = following
      ? this.db
          .insertInto('follows')
          .values(row)
          .onConflict((it) => it.doNothing())
      : this.db.deleteFrom('follows').where((eb) => eb.and(row));
    await query.execute();
  }
}
