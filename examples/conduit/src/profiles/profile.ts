import { z } from 'zod';
import type { User } from '../users/user.js';

/** A user as others see them. As a response schema, it keeps any other field from being sent. */
export const Profile = z
  .object({ username: z.string(), bio: z.string(), image: z.string(), following: z.boolean() })
  .meta({ id: 'Profile' });
export type Profile = z.infer<typeof Profile> & { id: number };

export interface ProfileRepository {
  find(username: string, viewer?: User): Promise<Profile | undefined>;
  setFollowing(follower: User, followed: Profile, following: boolean): Promise<void>;
}
