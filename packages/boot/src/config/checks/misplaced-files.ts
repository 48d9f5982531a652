import { join } from 'node:path';
import type { StartupWarning } from '@vernal/core';
import type { ConfigFileFinder } from '../files/config-file-finder.js';
import type { LoadedConfig } from '../files/load-config-files.js';
import { isOneEditAway } from './one-edit.js';

/** Folders below the package root in which people expect a config file to be found. */
const LIKELY_FOLDERS = ['src', 'src/config', 'src/main/resources', 'src/resources', 'resources', 'conf', 'configs'];

/** The names of the entries in a folder. This check must not fail the start, so an unreadable folder is empty. */
export function namesIn(folder: string, { options: { files } }: ConfigFileFinder): string[] {
  try {
    return files.stat(folder)?.isDirectory() ? files.list(folder) : [];
  } catch {
    return [];
  }
}

/**
 * For each base name and active profile that no file was loaded for, looks for a file that was probably meant: one with
 * a similar name, or one in a folder that is not searched. An application whose files were all found reads no folder.
 */
export function findMisplacedFiles(
  { documents, fileFinder }: LoadedConfig,
  activeProfiles: readonly string[],
  packageRoot: string,
): StartupWarning[] {
  const { searchedFolders, foundStems, formats, options } = fileFinder;
  const stems = options.names
    .flatMap((name) => [name, ...activeProfiles.map((profile) => `${name}-${profile}`)])
    .filter((stem) => !foundStems.has(stem));
  if (stems.length === 0 || searchedFolders.size === 0) return [];

  const loaded = new Set(documents.map(({ resource }) => resource.id));
  const extensions = [...formats.keys()];
  const otherFolders = searchedFolders.has(packageRoot) ? LIKELY_FOLDERS.map((each) => join(packageRoot, each)) : [];
  return [...new Set([...searchedFolders, ...otherFolders])].flatMap((folder) =>
    namesIn(folder, fileFinder).flatMap((name) => {
      const isSearched = searchedFolders.has(folder);
      const intended = stems.map((stem) => intendedName(name, stem, extensions)).find(Boolean);
      const path = join(folder, name);
      if (!intended || loaded.has(path) || (isSearched && intended === name)) return [];
      const target = options.files.nameOf(join(isSearched ? folder : packageRoot, intended));
      const fix = `Did you mean ${target}? ${isSearched ? 'Rename' : 'Move'} it, or list it in vernal.config.import.`;
      return [{ code: 'UNREAD_CONFIG_FILE', message: `${options.files.nameOf(path)} is not read.`, fix }];
    }),
  );
}

/** The correct name of a file, if its name is that of a config file with this stem, or nearly so. */
function intendedName(name: string, stem: string, extensions: readonly string[]): string | undefined {
  // Notepad appends `.txt`, and Windows hides it.
  const [, written, extension] = /^(.+?)\.(\w+)(?:\.txt)?$/.exec(name.toLowerCase()) ?? [];
  if (written === undefined || extension === undefined) return undefined;
  const wanted = stem.toLowerCase();
  if (extensions.includes(extension)) {
    // `applications.json` is more likely to be data, and a misspelt profile has a check of its own.
    const isMisspelt = isOneEditAway(written, wanted) && written !== `${wanted}s`;
    const profileStart = stem.lastIndexOf('-') + 1;
    const hasOtherProfile =
      profileStart > 0 && name.startsWith(stem.slice(0, profileStart)) && !name.startsWith(`${stem}.`);
    return (written === wanted || isMisspelt) && !hasOtherProfile ? `${stem}.${extension}` : undefined;
  }
  if (written !== wanted || extension === 'xml') return undefined;
  const similar = extensions.find((each) => isOneEditAway(extension, each));
  return similar && `${stem}.${similar}`;
}
