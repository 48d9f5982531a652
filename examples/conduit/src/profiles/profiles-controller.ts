import { Controller, Delete, Get, Post, UseGuards } from '@vernal/starter-rest';
import { z } from 'zod';
import { MaybeSignedIn, SignedIn } from '../http/guards.js';
import { Text } from '../text.js';
import type { User } from '../users/user.js';
import { Profile } from './profile.js';
import type { Profiles } from './profiles.js';

const params = z.object({ username: Text });
type Params = z.infer<typeof params>;
const response = z.object({ profile: Profile });

@Controller('/profiles/:username')
export class ProfilesController {
  constructor(private readonly profiles: Profiles) {}

  @Get('/', { summary: 'Read a profile', params, response })
  @UseGuards(MaybeSignedIn)
  async get({ params, principal }: { params: Params; principal?: User }) {
    return { profile: await this.profiles.get(params.username, principal) };
  }

  @Post('/follow', { summary: 'Follow a user', params, response })
  @UseGuards(SignedIn)
  async follow({ params, principal }: { params: Params; principal: User }) {
    return { profile: await this.profiles.setFollowing(params.username, principal, true) };
  }

  @Delete('/follow', { summary: 'Stop following a user', params, response })
  @UseGuards(SignedIn)
  async unfollow({ params, principal }: { params: Params; principal: User }) {
    return { profile: await this.profiles.setFollowing(params.username, principal, false) };
  }
}
