import { VernalError } from '@vernal/boot';
import { messageOf } from '@vernal/boot/internal';

/** No bundle has a message for a code. */
export class NoSuchMessageError extends VernalError {
  override readonly name = 'NoSuchMessageError';
  readonly code = 'NO_SUCH_MESSAGE';

  constructor(
    /** The key that was asked for. `code` is the error's own. */
    readonly messageCode: string,
    /** Absent where the default locale was meant. */
    readonly locale: string | undefined,
  ) {
    super(`There is no message "${messageCode}" for ${locale ? `the locale ${locale}` : 'the default locale'}.`);
  }
}

/** A message is malformed, or does not suit its arguments. */
export class MessageFormatError extends VernalError {
  override readonly name = 'MessageFormatError';
  readonly code = 'MESSAGE_FORMAT';

  constructor(
    /** The message's key in its bundle. `code` is the error's own. */
    readonly messageCode: string,
    /** The file and the line: `messages_de.properties:3`. */
    readonly location: string,
    cause: unknown,
  ) {
    super(`The message "${messageCode}" (${location}) cannot be formatted: ${messageOf(cause)}`, { cause });
  }
}
