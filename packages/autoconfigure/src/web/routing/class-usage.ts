import { readdirSync, readFileSync } from 'node:fs';
import { dirname, extname, join, parse, sep } from 'node:path';
import type { ScannedFile } from '@vernal/boot';

/**
 * Whether the application may create a class by hand, judging by the text of the files in and below the folders of
 * the scanned files and of the entry file. A scan skips a file that declares no class, but such a file can use one. If a
 * file cannot be read, the answer is yes.
 */
export function mayBeUsed(name: string, file: string, scanned: readonly ScannedFile[]): boolean {
  const folders = new Set(scanned.map(({ path }) => dirname(path)));
  const entryFolder = dirname(process.argv[1] ?? file);
  if (file.startsWith(entryFolder + sep)) folders.add(entryFolder);
  const creation = new RegExp(`\\b(new|extends)\\s+(exports\\.)?${name.replace(/\W/g, '\\$&')}\\b`);
  // A default export can be imported under any name, so the name of its file counts too.
  const mentions = [name, `/${parse(file).name}.`, `/${parse(file).name}'`, `/${parse(file).name}"`];
  try {
    const others = filesBelow(folders).filter((path) => path !== file && extname(path) === extname(file));
    if (creation.test(readFileSync(file, 'utf8'))) return true;
    return others.map((path) => readFileSync(path, 'utf8')).some((text) => mentions.some((it) => text.includes(it)));
  } catch {
    return true;
  }
}

function filesBelow(roots: Iterable<string>): string[] {
  const files: string[] = [];
  const folders = new Set(roots);
  for (const folder of folders) {
    for (const entry of readdirSync(folder, { withFileTypes: true })) {
      if (entry.name === 'node_modules' || entry.name.startsWith('.')) continue;
      if (entry.isDirectory()) folders.add(join(folder, entry.name));
      else files.push(join(folder, entry.name));
    }
  }
  return files;
}
