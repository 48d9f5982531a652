import { HttpError } from '@vernal/starter-rest';
import { z } from 'zod';
import { NonBlank, Text } from '../text.js';

export interface User {
  id: number;
  username: string;
  email: string;
  passwordHash: string;
  bio: string;
  image: string;
}

/** A user as they see themselves. */
export const Account = z
  .object({ username: z.string(), email: z.string(), bio: z.string(), image: z.string(), token: z.string() })
  .meta({ id: 'Account' });
export type Account = z.infer<typeof Account>;

export const Credentials = z.object({ email: NonBlank, password: NonBlank });
export type Credentials = z.infer<typeof Credentials>;

export const Registration = z.object({ username: NonBlank.max(60), email: z.email().max(254), password: NonBlank });
export type Registration = z.infer<typeof Registration>;

export const AccountChanges = Registration.extend({ bio: Text, image: Text })
  .partial()
  .refine((changes) => Object.keys(changes).length > 0, 'must change at least one field');
export type AccountChanges = z.infer<typeof AccountChanges>;

export interface UserRepository {
  findById(id: number): Promise<User | undefined>;
  /** Case is ignored. */
  findByEmail(email: string): Promise<User | undefined>;
  /** Throws {@link AlreadyTaken}. */
  add(user: Pick<User, 'username' | 'email' | 'passwordHash'>): Promise<User>;
  /** Throws {@link AlreadyTaken}. */
  update(id: number, changes: Partial<Omit<User, 'id'>>): Promise<User>;
}

export class AlreadyTaken extends HttpError {
  constructor(field: 'username' | 'email') {
    super(422, `That ${field} is already taken.`);
  }
}
