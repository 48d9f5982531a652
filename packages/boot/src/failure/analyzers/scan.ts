import { basename, isAbsolute } from 'node:path';
import { EntryImportError, ScanError, UsageError } from '@vernal/core';
import { chain, messageOf } from '@vernal/core/internal';
import type { FailureAnalysis, FailureAnalyzer } from '../../api/failure-analyzer.js';
import { escapeRegExp } from '../source/escape-regexp.js';
import { importCycleAction, importCycleThrough } from '../source/import-cycle.js';
import { ownFrameOf, throwSiteOf } from '../source/stacks.js';
import type { BuiltInContext } from './built-in-context.js';
import { causeNotes, headlineOf } from './formatting.js';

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
    return {
      description: `${context.describePlace(error.path)} cannot be scanned: ${error.reason}`,
      action: error.cause ? "Check scan.directory, which is relative to the main class's compiled file." : undefined,
    };
  }
}

function entryImported({ imports }: EntryImportError, { places }: BuiltInContext): FailureAnalysis {
  const files = imports.map((file) => places.describe(file));
  const entry = files.at(-1)!;
  return {
    description: `${files[0]} imports the entry file, which is waiting for the scan that loads it.`,
    locations: [`imports: ${chain(files)}`],
    action: `Move what ${files.at(-2)} takes from ${entry} into a file of its own.`,
  };
}

function usedTooEarly({ cause }: ScanError, { places }: BuiltInContext): FailureAnalysis | undefined {
  const match = USED_TOO_EARLY.exec(messageOf(cause));
  const frame = ownFrameOf(cause, places);
  if (!match || !frame) return undefined;
  const name = match[1];
  const cycle = importCycleThrough(frame.file, places);
  const locations = [throwSiteOf(cause, places), cycle];
  if (!cycle) {
    const action = `Move ${name} above its first use.`;
    return name ? { description: `${name} is used before it is declared.`, locations, action } : undefined;
  }
  const isBase = !name || /\bextends\b/.test(places.files.text(frame.file)?.split('\n')[frame.line - 1] ?? '');
  return {
    description: `${name ?? 'A base class'} is used before its file has loaded, because files import each other.`,
    locations,
    action: isBase ? "Break the cycle: a base class's file must not import its subclasses." : importCycleAction(name),
  };
}

function importMissing({ path, cause }: ScanError, { places }: BuiltInContext): FailureAnalysis | undefined {
  const [, target, importedFrom] = NOT_FOUND.exec(messageOf(cause)) ?? [];
  if (target === undefined) return undefined;
  const importer = importedFrom ?? (cause as { requireStack?: string[] }).requireStack?.[0] ?? path;
  const source = places.files.originalFile(importer);
  const isFile = isAbsolute(target) || target.startsWith('.');
  const mention = new RegExp(`${escapeRegExp(isFile ? basename(target) : target)}["'/]`);
  return {
    description: `${places.path(source)} imports ${isFile ? places.path(target) : target}, which cannot be found.`,
    locations: [places.search(source, mention)],
    action: isFile
      ? 'Correct the path, or build again. In an ES module it needs its extension: .js.'
      : 'Install it, or leave the file out with scan.exclude if only development needs it.',
  };
}

function threw({ path, cause }: ScanError, { places, causes }: BuiltInContext): FailureAnalysis {
  const locations = [throwSiteOf(cause, places)];
  if (cause instanceof UsageError) return { description: cause.message, locations };
  return {
    description: `${places.describe(path)} threw as the scan loaded it: ${causes[0] ? headlineOf(causes[0]) : messageOf(cause)}`,
    locations,
    notes: causeNotes(causes),
    action: 'Fix it, or leave the file out with scan.exclude if it holds no component.',
  };
}
