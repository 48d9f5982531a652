import { VernalError, type Origin } from '@vernal/core';
import { withOrigin } from '@vernal/core/internal';

/** A key is below a bound prefix but matches no field. It is a warning unless the class is `strict`. */
export class UnknownPropertyError extends VernalError {
  override readonly name = 'UnknownPropertyError';
  readonly code = 'UNKNOWN_PROPERTY';

  constructor(
    readonly key: string,
    /** The name of the bound class. */
    readonly className: string,
    readonly origin: Origin,
    /** The key of the field that was probably meant. */
    readonly suggestion?: string,
  ) {
    super(withOrigin(`${key} matches no field of ${className}.`, origin, suggestion && `Did you mean ${suggestion}?`));
  }
}
