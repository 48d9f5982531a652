import type { SourcePosition } from '@vernal/core';
import { FactoriesLoader } from '../factories/factories-loader.js';
import type { AnalyzeFailureOptions, FailureReport } from '../api/failure-report.js';
import type { SourceFiles } from './source/source-files.js';

/** The files that {@link originalPosition} has read. They are kept for one synchronous run of calls, as files change. */
let recentFiles: SourceFiles | undefined;

/** Explains anything that was thrown, as plain data with its secrets masked. */
export function analyzeFailure(error: unknown, options: AnalyzeFailureOptions = {}): Promise<FailureReport> {
  const factoriesLoader = options.factoriesLoader ?? discoverIn(options.cwd ?? process.cwd());
  return loadFailureModule().analyze(error, { ...options, factoriesLoader });
}

/** A report as the text that a failed start prints, with no line break at its end. */
export function renderFailureReport(report: FailureReport): string {
  return loadFailureModule().render(report);
}

/**
 * A position in running code as one in the original source; it stays as it is where there is no source map. Give a
 * bean's `label` with its position to get the exact line of its class or method under every compiler.
 */
export function originalPosition(position: SourcePosition, label?: string): SourcePosition {
  const { findOriginal, SourceFiles } = loadFailureModule();
  if (!recentFiles) {
    recentFiles = new SourceFiles();
    queueMicrotask(() => (recentFiles = undefined));
  }
  return findOriginal(recentFiles, position, label);
}

/** Falls back on boot's own analyzers, because a broken manifest may be the failure to explain. */
function discoverIn(directory: string): FactoriesLoader {
  try {
    return FactoriesLoader.discover(directory);
  } catch {
    return new FactoriesLoader();
  }
}

/** The analysis code is a separate bundle, required by package name so that a successful start never loads it. */
function loadFailureModule(): typeof import('../failure.js') {
  return require('@vernal/boot/internal/failure') as typeof import('../failure.js');
}
