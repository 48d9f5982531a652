import { join } from 'node:path';
import { Origin, type PropertySource } from '@vernal/core';
import { VariablesPropertySource } from '@vernal/core/internal';
import type { ApplicationRun } from '../api/application-run.js';
import { ConfigFiles } from '../config/files/config-files.js';
import { parseDotenv } from '../config/formats/dotenv.js';
import type { ConfigEntry } from '../config/formats/property-source-loader.js';
import { SourceNames } from '../config/source-names.js';

/** Reads the `.env` file in the working directory, if there is one. `process.env` is not changed. */
export function readDotenv({ cwd, envPrefix, logger }: ApplicationRun): PropertySource | undefined {
  const files = new ConfigFiles(cwd, logger);
  const path = join(cwd, '.env');
  // A folder named `.env` is usually a Python virtual environment.
  if (!files.stat(path)?.isFile()) return undefined;
  return new DotenvSource(new Map(parseDotenv(files.read(path)).map((entry) => [entry.key, entry])), envPrefix);
}

class DotenvSource extends VariablesPropertySource {
  constructor(
    private readonly entries: ReadonlyMap<string, ConfigEntry>,
    prefix: string | undefined,
  ) {
    super(SourceNames.dotenv, Object.fromEntries(Array.from(entries, ([name, { value }]) => [name, value])), prefix);
  }

  override getOrigin(variable: string): Origin {
    const { line, column } = this.entries.get(variable) ?? {};
    return new Origin({ source: this.name, file: '.env', line, column, variable });
  }
}
