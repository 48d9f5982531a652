import { readdirSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import type { ResourceLoader } from '@vernal/boot';

/** A `.properties` file of messages. */
export interface BundleFile {
  readonly path: string;
  /** `pt_BR` for `messages_pt_BR.properties`, and empty for `messages.properties`. */
  readonly locale: string;
}

const SUFFIX = /^(?:_([a-z]{2,3}(?:[_-][a-zA-Z\d]{2,8})*))?\.properties$/;

/** The files of a base name, which is a location without locale and extension. With no prefix it is `classpath:`. */
export function findBundleFiles(baseName: string, resources: ResourceLoader): BundleFile[] {
  // As in Java, `i18n.messages` is `i18n/messages`.
  const location = /[:/\\]/.test(baseName) ? baseName : baseName.replaceAll('.', '/');
  const { path } = resources.getResource(location.includes(':') ? location : `classpath:${location}`);
  const [folder, stem] = [dirname(path), basename(path)];
  return namesIn(folder).flatMap((name) => {
    const match = name.startsWith(stem) ? SUFFIX.exec(name.slice(stem.length)) : null;
    return match ? [{ path: join(folder, name), locale: match[1] ?? '' }] : [];
  });
}

function namesIn(folder: string): string[] {
  try {
    return readdirSync(folder).sort();
  } catch (error) {
    const { code } = error as NodeJS.ErrnoException;
    if (code === 'ENOENT' || code === 'ENOTDIR') return [];
    throw error;
  }
}
