import { readdirSync, readFileSync } from 'node:fs';
import { dirname, extname, join, parse } from 'node:path';
import type { ScannedFile } from '@vernal/boot';

/**
 * Whether the application may create a class by hand, judging by the text of the scanned files and of those beside them.
 * A scan skips a file that declares no class, but such a file can use one. If a file cannot be read, the answer is yes.
 */
export function mayBeUsed(name: string, file: string, scanned: readonly ScannedFile[]): boolean {
  const folders = new Set(scanned.map(({ path }) => dirname(path)));
  const creation = new RegExp(`\\b(new|extends)\\s+(exports\\.)?${name.replace(/\W/g, '\\$&')}\\b`);
  // A default export can be imported under any name, so the name of its file counts too.
  const mentions = [name, `/${parse(file).name}.`, `/${parse(file).name}'`, `/${parse(file).name}"`];
  try {
    const paths = [...folders].flatMap((folder) => readdirSync(folder).map((each) => join(folder, each)));
    const others = paths.filter((path) => path !== file && extname(path) === extname(file));
    if (creation.test(readFileSync(file, 'utf8'))) return true;
    return others.map((path) => readFileSync(path, 'utf8')).some((text) => mentions.some((it) => text.includes(it)));
  } catch {
    return true;
  }
}
