import { cpSync } from 'node:fs';
import { join } from 'node:path';
import { createFolder } from '../../support/project.js';
import { succeed } from '../../support/tarballs.js';

/** The flags that keep npm to installing. */
export const QUIETLY = ['--no-audit', '--no-fund', '--prefer-offline'];

/** Installs the locked tools in a temporary folder. Projects below that folder can import them. */
export async function installTools() {
  const folder = createFolder();
  cpSync(join(__dirname, '..', 'tools'), folder, { recursive: true });
  await succeed('npm', ['ci', ...QUIETLY], { cwd: folder });
  return { folder, path: (path: string) => join(folder, 'node_modules', path) };
}
