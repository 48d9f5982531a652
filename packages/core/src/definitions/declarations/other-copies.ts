import { dirname } from 'node:path';
import { isBundled } from '../../metadata/bundled.js';
import type { SourcePosition } from '../../support/diagnostics/source-position.js';
import type { Class } from '../../support/token.js';
import { declarationOf } from './declaration.js';
import { discoverableClasses } from './discoverable.js';

/** What one loaded copy of core tells the others. They may be of other versions, so this shape must not change. */
export interface CoreCopy {
  /** Where it is installed. */
  readonly location: string;
  /** `plain` if its decorators only marked the class as a component, and `configured` if they recorded more. */
  inspect(type: Class): 'plain' | 'configured' | undefined;
  /** The classes that a scan by this copy could find. */
  components(): { readonly name: string; readonly position: SourcePosition | undefined }[];
}

/** The fields of a declaration that a `@Component` without options sets. */
const PLAIN_FIELDS = new Set(['bean', 'discoverable', 'origin', 'type', 'mergedMetadata']);

/** Where this copy is installed. */
export const CORE_LOCATION = isBundled() ? 'a bundle' : dirname(__dirname);

const thisCopy: CoreCopy = {
  location: CORE_LOCATION,
  inspect(type) {
    const declaration = declarationOf(type);
    if (!declaration) return undefined;
    const isSet = ([field, value]: [string, unknown]): boolean => value !== undefined && !PLAIN_FIELDS.has(field);
    return Object.entries({ ...declaration, ...declaration.bean }).some(isSet) ? 'configured' : 'plain';
  },
  components: () =>
    discoverableClasses().map((type) => ({ name: type.name, position: declarationOf(type)?.origin?.position })),
};

// The references are weak, so that a copy which a test runner has unloaded can be collected.
const copies = ((globalThis as Record<symbol, WeakRef<CoreCopy>[] | undefined>)[Symbol.for('vernal.copies')] ??= []);
copies.push(new WeakRef(thisCopy));

/** The other copies of core in this process. Each keeps what its decorators record to itself. */
export function otherCopies(): CoreCopy[] {
  return copies.flatMap((copy) => copy.deref() ?? []).filter((copy) => copy !== thisCopy);
}
