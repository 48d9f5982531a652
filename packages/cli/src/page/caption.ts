import type { Bean } from '../graph/beans.js';

const MAX_LENGTH = 40;

/** A short label. A `@Bean` method is shown without its class, so that truncation does not cut off the method's name. */
export function captionOf({ label }: Bean): string {
  const caption = label.replace(/^[\w$]+\.([\w$]+)$/, '$1()');
  return caption.length > MAX_LENGTH ? `${caption.slice(0, MAX_LENGTH - 1)}…` : caption;
}
