import { z } from 'zod';

/** Any text that PostgreSQL can store. */
export const Text = z.string().refine((text) => !text.includes('\0'), 'must not hold a zero byte');

export const NonBlank = Text.refine((text) => text.trim() !== '', 'must not be blank');
