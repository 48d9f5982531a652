import { join } from 'node:path';
import { messageOf } from '@vernal/core/internal';
import { DuplicateVernalError, FactoryEntryError, ManifestError } from '../../factories/errors.js';
import type { FailureAnalysis, FailureAnalyzer } from '../../api/failure-analyzer.js';
import type { SourceLocationFormatter } from '../source/location-formatter.js';
import { throwSiteOf } from '../source/stacks.js';
import type { BuiltInContext } from './built-in-context.js';

/** Explains what is wrong with a package: its manifest, an entry in it, or the copy of Vernal that it uses. */
export class FactoriesAnalyzer implements FailureAnalyzer {
  analyze(error: Error, { formatter }: BuiltInContext): FailureAnalysis | undefined {
    if (error instanceof FactoryEntryError) return analyzeEntry(error, formatter);
    if (error instanceof DuplicateVernalError) return analyzeDuplicate(error, formatter);
    if (!(error instanceof ManifestError)) return undefined;
    return { description: `${formatter.formatPath(error.file)} cannot be used: ${error.reason}` };
  }
}

function analyzeEntry(
  { key, entry, packageName, directory, cause }: FactoryEntryError,
  formatter: SourceLocationFormatter,
): FailureAnalysis {
  const manifest = directory && join(directory, 'package.json');
  const isWrongEntry = (cause as { code?: unknown } | undefined)?.code === 'USAGE';
  const thrownAt = isWrongEntry ? undefined : throwSiteOf(cause, formatter);
  const ownAction = isWrongEntry
    ? 'Correct the entry, or build the file that it names.'
    : 'Fix it, or remove the entry.';
  const installedAction = `Reinstall or update ${packageName}, or remove it. If it is your own, fix it and pack it again.`;
  return {
    description: `The ${key} entry "${entry}" of ${packageName} cannot be used: ${formatter.formatPathsIn(messageOf(cause))}`,
    locations: [
      manifest && formatter.formatLineWith(manifest, JSON.stringify(entry)),
      thrownAt && `thrown at ${thrownAt}`,
    ],
    action: manifest && formatter.isLibrary(manifest) ? installedAction : ownAction,
  };
}

function analyzeDuplicate(
  { packageName, otherCopy }: DuplicateVernalError,
  formatter: SourceLocationFormatter,
): FailureAnalysis {
  return {
    description: `There are two copies of Vernal, and ${packageName} uses another one than the application.`,
    locations: [formatter.formatPath(otherCopy)],
    notes: ["One copy cannot see the other's decorators and tokens."],
    action:
      'Run "npm ls @vernal/core" to see who asks for which version, align them, and run "npm dedupe".\n' +
      'A starter lists Vernal under peerDependencies.',
  };
}
