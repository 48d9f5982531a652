import { join } from 'node:path';
import { messageOf } from '@vernal/core/internal';
import { DuplicateVernalError, FactoryEntryError, ManifestError } from '../../factories/errors.js';
import type { FailureAnalysis, FailureAnalyzer } from '../../api/failure-analyzer.js';
import { escapeRegExp } from '../source/escape-regexp.js';
import type { SourceLocationFormatter } from '../source/location-formatter.js';
import { throwSiteOf } from '../source/stacks.js';
import type { BuiltInContext } from './built-in-context.js';

/** Explains what is wrong with a package: its manifest, an entry in it, or the copy of Vernal that it uses. */
export class FactoriesAnalyzer implements FailureAnalyzer {
  analyze(error: Error, { places }: BuiltInContext): FailureAnalysis | undefined {
    if (error instanceof FactoryEntryError) return badEntry(error, places);
    if (error instanceof DuplicateVernalError) return twoCopies(error, places);
    if (!(error instanceof ManifestError)) return undefined;
    return { description: `${places.path(error.file)} cannot be used: ${error.reason}` };
  }
}

function badEntry(
  { key, entry, packageName, directory, cause }: FactoryEntryError,
  places: SourceLocationFormatter,
): FailureAnalysis {
  const manifest = directory && join(directory, 'package.json');
  const isWrongEntry = (cause as { code?: unknown } | undefined)?.code === 'USAGE';
  const thrownAt = isWrongEntry ? undefined : throwSiteOf(cause, places);
  const own = isWrongEntry ? 'Correct the entry, or build the file that it names.' : 'Fix it, or remove the entry.';
  const installed = `Reinstall or update ${packageName}, or remove it. If it is your own, fix it and pack it again.`;
  return {
    description: `The ${key} entry "${entry}" of ${packageName} cannot be used: ${places.shorten(messageOf(cause))}`,
    locations: [
      manifest && places.search(manifest, new RegExp(escapeRegExp(JSON.stringify(entry)))),
      thrownAt && `thrown at ${thrownAt}`,
    ],
    action: manifest && places.isLibrary(manifest) ? installed : own,
  };
}

function twoCopies({ packageName, otherCopy }: DuplicateVernalError, places: SourceLocationFormatter): FailureAnalysis {
  return {
    description: `There are two copies of Vernal, and ${packageName} uses another one than the application.`,
    locations: [places.path(otherCopy)],
    notes: ["One copy cannot see the other's decorators and tokens."],
    action:
      'Run "npm ls @vernal/core" to see who asks for which version, align them, and run "npm dedupe".\n' +
      'A starter lists Vernal under peerDependencies.',
  };
}
