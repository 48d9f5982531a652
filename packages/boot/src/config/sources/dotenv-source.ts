import { constants, openSync } from 'node:fs';
import { join } from 'node:path';
import { ConfigLimitError, Origin, type PropertySource, type StartupWarnings } from '@vernal/core';
import { MAX_SIZE, messageOf, VariablesPropertySource } from '@vernal/core/internal';
import { ConfigLocationError } from '../errors.js';
import { ConfigFiles } from '../files/config-files.js';
import { parseDotenv } from '../formats/dotenv.js';
import type { ConfigEntry } from '../formats/property-source-loader.js';
import { SourceNames } from '../source-names.js';

/** The parts of an application run that reading `.env` needs. */
export interface DotenvInputs {
  readonly cwd: string;
  readonly envPrefix: string | undefined;
  readonly warnings: StartupWarnings;
}

const FILE = '.env';

/** Reads the `.env` file in the working directory, if there is one. `process.env` is not changed. */
export async function readDotenv(run: DotenvInputs, pipeTimeout: () => number): Promise<PropertySource | undefined> {
  const { cwd, envPrefix, warnings } = run;
  const files = new ConfigFiles(cwd, warnings);
  const path = join(cwd, FILE);
  const stats = files.stat(path);
  // A folder named `.env` is usually a Python virtual environment.
  if (!stats?.isFile() && !stats?.isFIFO()) return undefined;
  const bytes = stats.isFile() ? files.readBytes(path) : await readPipe(path, pipeTimeout(), warnings);
  const entries = parseDotenv(files.decode(bytes, FILE), warnings);
  return new DotenvSource(new Map(entries.map((entry) => [entry.key, entry])), envPrefix);
}

/** Secrets managers serve `.env` as a named pipe. It is read as a socket, because a file read could block forever. */
async function readPipe(path: string, timeout: number, warnings: StartupWarnings): Promise<Buffer> {
  const { Socket } = require('node:net') as typeof import('node:net');
  const signal = AbortSignal.timeout(timeout);
  const chunks: Buffer[] = [];
  let size = 0;
  try {
    const fd = openSync(path, constants.O_RDONLY | constants.O_NONBLOCK);
    for await (const chunk of new Socket({ fd, readable: true, writable: false, signal }) as AsyncIterable<Buffer>) {
      chunks.push(chunk);
      size += chunk.length;
      if (size > MAX_SIZE) break;
    }
  } catch (cause) {
    if (!signal.aborted) throw new ConfigLocationError(FILE, `cannot be read (${messageOf(cause)})`, { cause });
    // A writer that stopped half-way may have cut a value short, so nothing of it is used.
    warnings.add({
      code: 'SKIPPED_CONFIG_LOCATION',
      message: `${FILE} is skipped: it is a named pipe, and no program finished writing to it within ${timeout} ms.`,
      fix: 'Start the program that writes it, raise vernal.dotenv.timeout, or set vernal.dotenv.enabled to false.',
    });
    return Buffer.alloc(0);
  }
  if (size > MAX_SIZE) throw new ConfigLimitError(FILE, 'is larger than 8 MB', MAX_SIZE);
  return Buffer.concat(chunks);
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
    return new Origin({ source: this.name, file: FILE, line, column, variable });
  }
}
