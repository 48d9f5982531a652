import { NoSuchMessageError } from './errors.js';

/** The values for a message's `{0}` or `{name}` placeholders. */
export type MessageArguments = readonly unknown[] | Readonly<Record<string, unknown>>;

/** Provides translated messages. A locale is written as `pt-BR` or `pt_BR`. */
export abstract class MessageSource {
  /** The message of a code with its arguments filled in, or `undefined` where there is none. */
  abstract findMessage(code: string, args?: MessageArguments, locale?: string | Intl.Locale): string | undefined;

  /** Like {@link findMessage}, but a code with no message throws. */
  getMessage(code: string, args?: MessageArguments, locale?: string | Intl.Locale): string {
    const message = this.findMessage(code, args, locale);
    if (message === undefined) throw new NoSuchMessageError(code, locale?.toString());
    return message;
  }
}
