import { join } from 'node:path';
import { transform } from '../emit/transform.js';
import { Project } from '../project/project.js';

const SAMPLE =
  'interface A {} const mark = () => {}; @mark export class B implements A { constructor(a: A, b?: B[]) {} }';

/** Compiles a sample, so that the first real file does not wait for the compiler's libraries to load. */
export function warmUp(): void {
  // At the top of the file system there is no project whose mistakes could make it fail.
  transform(SAMPLE, { file: join('/', 'vernal-sample.mts'), format: 'module' }, new Project());
}
