import { join } from 'node:path';
import { ConfigLimitError, Origin, type PropertySource } from '@vernal/core';
import { MAX_DEPTH } from '@vernal/core/internal';
import { decodeBytes, decodeText } from '../formats/decode.js';
import type { ConfigFiles } from './config-files.js';

/** A folder in which each file's path is a key and its content the value, as Kubernetes mounts a Secret. */
export function readConfigTree(root: string, files: ConfigFiles): PropertySource {
  const name = `configtree:${files.nameOf(root)}/`;
  const entries = new Map<string, { value: string; file: string }>();

  const walk = (folder: string, segments: readonly string[], ancestors: readonly string[]): void => {
    if (segments.length >= MAX_DEPTH) throw new ConfigLimitError(name, `nests more than ${MAX_DEPTH} deep`, MAX_DEPTH);
    for (const child of files.list(folder)) {
      const path = join(folder, child);
      const stats = files.stat(path);
      if (stats?.isFile()) {
        const file = files.nameOf(path);
        entries.set([...segments, child].join('.'), { value: valueOf(files.readBytes(path), file), file });
      } else if (stats?.isDirectory() && !ancestors.includes(identityOf(stats))) {
        walk(path, [...segments, child], [...ancestors, identityOf(stats)]);
      }
    }
  };
  walk(root, [], [identityOf(files.stat(root)!)]);

  return {
    name,
    keys: () => entries.keys(),
    getProperty: (key) => entries.get(key)?.value,
    getOrigin: (key) => new Origin({ source: name, file: entries.get(key)?.file }),
  };
}

/** Identifies a folder, so that a link back to an enclosing folder is detected. */
function identityOf({ dev, ino }: { dev: number; ino: number }): string {
  return `${dev}:${ino}`;
}

/** Decodes a file, and removes the line end if it has one line. Binary files, such as key stores, do not fail. */
function valueOf(bytes: Buffer, file: string): string {
  const utf16 = bytes.length % 2 === 0 && /^(fffe..00|feff00)/.test(bytes.toString('hex', 0, 4));
  const text = utf16 ? decodeText(bytes, file) : decodeBytes(bytes).replace(/^\uFEFF/, '');
  return text.indexOf('\n') === text.length - 1 ? text.replace(/\r?\n$/, '') : text;
}
