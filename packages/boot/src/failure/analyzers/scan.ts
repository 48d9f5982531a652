import { basename, isAbsolute } from 'node:path';
import { EntryImportError, ScanError, UsageError } from '@vernal/core';
import { chain, messageOf } from '@vernal/core/internal';
import type { FailureAnalysis, FailureAnalyzer } from '../../api/failure-analyzer.js';
import { findImportCycle, importCycleAction } from '../source/import-cycle.js';
import { ownFrameOf, throwSiteOf } from '../source/stacks.js';
import type { BuiltInContext } from './built-in-context.js';
import { causeNotes, summarize } from './formatting.js';

// The errors of V8 and Node have these facts only in their messages.
const USED_TOO_EARLY = /^Cannot access '(.+)' before initialization|^Class extends value undefined/;
const NOT_FOUND = /^Cannot find (?:package|module) '(.+?)'(?: imported from (.+))?/;

/** Explains a folder that cannot be scanned, and a file that cannot be loaded. */
export class ScanAnalyzer implements FailureAnalyzer {
  analyze(error: Error, context: BuiltInContext): FailureAnalysis | undefined {
    if (error instanceof EntryImportError) return entryImported(error, context);
    if (!(error instanceof ScanError)) return undefined;
    if (error.isLoadFailure) {
      return usedTooEarly(error, context) ?? importMissing(error, context) ?? threw(error, context);
    }
    const { code } = Object(error.cause) as { code?: unknown };
    const isWrongFolder = code === 'ENOENT' || code === 'ENOTDIR';
    return {
      description: `${context.describePlace(error.path)} cannot be scanned: ${error.reason}`,
      action: isWrongFolder ? "Check scan.directory, which is relative to the main class's compiled file." : undefined,
    };
  }
}

function entryImported({ imports }: EntryImportError, { formatter }: BuiltInContext): FailureAnalysis {
  const files = imports.map((file) => formatter.formatOriginal(file));
  const entry = files.at(-1)!;
  return {
    description: `${files[0]} imports the entry file, which is waiting for the scan that loads it.`,
    locations: [`imports: ${chain(files)}`],
    action: `Move what ${files.at(-2)} takes from ${entry} into a file of its own.`,
  };
}

function usedTooEarly({ cause }: ScanError, { formatter }: BuiltInContext): FailureAnalysis | undefined {
  const match = USED_TOO_EARLY.exec(messageOf(cause));
  const frame = ownFrameOf(cause, formatter);
  if (!match || !frame) return undefined;
  const name = match[1];
  const cycle = findImportCycle(frame.file, name, formatter);
  const locations = [throwSiteOf(cause, formatter), cycle?.location];
  if (!cycle) {
    const action = `Move ${name} above its first use.`;
    return name ? { description: `${name} is used before it is declared.`, locations, action } : undefined;
  }
  const isBase = !name || /\bextends\b/.test(formatter.files.text(frame.file)?.split('\n')[frame.line - 1] ?? '');
  return {
    description: `${name ?? 'A base class'} is used before its file has loaded, because files import each other.`,
    locations,
    action:
      isBase && !cycle.barrelAction
        ? "Break the cycle: a base class's file must not import its subclasses."
        : importCycleAction(cycle, name),
  };
}

function importMissing({ path, cause }: ScanError, { formatter }: BuiltInContext): FailureAnalysis | undefined {
  const [, target, importedFrom] = NOT_FOUND.exec(messageOf(cause)) ?? [];
  if (target === undefined) return undefined;
  const importer = importedFrom ?? (cause as { requireStack?: string[] }).requireStack?.[0] ?? path;
  const source = formatter.files.originalFile(importer);
  const isFile = isAbsolute(target) || target.startsWith('.');
  const mentions = ['"', "'", '/'].map((end) => (isFile ? basename(target) : target) + end);
  // Excluding a file does not help if a scanned file imports it.
  const orExclude = importer === path ? ', or leave the file out with scan.exclude if only development needs it' : '';
  return {
    description: `${formatter.formatPath(source)} imports ${isFile ? formatter.formatPath(target) : target}, which cannot be found.`,
    locations: [formatter.formatLineWith(source, ...mentions)],
    action: isFile
      ? 'Correct the path, or build again. In an ES module it needs its extension: .js.'
      : `Install it${orExclude}.`,
  };
}

function threw({ path, cause }: ScanError, { formatter, causes }: BuiltInContext): FailureAnalysis {
  const locations = [throwSiteOf(cause, formatter)];
  if (cause instanceof UsageError) return { description: cause.message, locations };
  return {
    description: `${formatter.formatOriginal(path)} threw as the scan loaded it: ${causes[0] ? summarize(causes[0]) : messageOf(cause)}`,
    locations,
    notes: causeNotes(causes),
    action: 'Fix it, or leave the file out with scan.exclude if it holds no component.',
  };
}
