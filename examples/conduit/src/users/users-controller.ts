import { Controller, Get, Post, Put, UseGuards } from '@vernal/starter-rest';
import { z } from 'zod';
import { SignedIn } from '../http/guards.js';
import type { Accounts } from './accounts.js';
import { Account, AccountChanges, Credentials, Registration, type User } from './user.js';

const response = z.object({ user: Account });

@Controller()
export class UsersController {
  constructor(private readonly accounts: Accounts) {}

  @Post('/users', { summary: 'Register', body: z.object({ user: Registration }), response, status: 201 })
  async register({ body }: { body: { user: Registration } }) {
    return { user: await this.accounts.register(body.user) };
  }

  @Post('/users/login', { summary: 'Log in', body: z.object({ user: Credentials }), response })
  async logIn({ body }: { body: { user: Credentials } }) {
    return { user: await this.accounts.logIn(body.user) };
  }

  @Get('/user', { summary: 'Read your account', response })
  @UseGuards(SignedIn)
  async current({ principal }: { principal: User }) {
    return { user: await this.accounts.accountOf(principal) };
  }

  @Put('/user', { summary: 'Change your account', body: z.object({ user: AccountChanges }), response })
  @UseGuards(SignedIn)
  async update({ body, principal }: { body: { user: AccountChanges }; principal: User }) {
    return { user: await this.accounts.update(principal, body.user) };
  }
}
