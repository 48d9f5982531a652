import type { Bean } from '../graph/beans.js';

const LONGEST = 40;

/** A bean's label where room is short. A `@Bean` method goes without its class, which would hide what tells it apart. */
export function captionOf({ label }: Bean): string {
  const caption = label.replace(/^[\w$]+\.([\w$]+)$/, '$1()');
  return caption.length > LONGEST ? `${caption.slice(0, LONGEST - 1)}…` : caption;
}
