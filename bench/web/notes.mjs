// What every server of the controllers suite validates and answers.
import { z } from 'zod';

export const DRAFT = { title: 'A title', text: 'A few words of text.', tags: ['one', 'two'] };

export const Draft = z.object({ title: z.string().min(1).max(100), text: z.string(), tags: z.array(z.string()) });

export const create = (draft) => ({ id: 1, ...draft });
