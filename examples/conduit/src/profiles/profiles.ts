import { Service } from '@vernal/boot';
import { HttpError } from '@vernal/starter-rest';
import type { User } from '../users/user.js';
import type { Profile, ProfileRepository } from './profile.js';

@Service()
export class Profiles {
  constructor(private readonly profiles: ProfileRepository) {}

  async get(username: string, viewer?: User): Promise<Profile> {
    const profile = await this.profiles.find(username, viewer);
    if (!profile) throw new HttpError(404, 'There is no such user.');
    return profile;
  }

  async setFollowing(username: string, follower: User, following: boolean): Promise<Profile> {
    const profile = await this.get(username, follower);
    await this.profiles.setFollowing(follower, profile, following);
    return { ...profile, following };
  }
}
