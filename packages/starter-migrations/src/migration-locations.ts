import type { DatabaseKind } from '@vernal/autoconfigure/data';
import type { ResourceLoader } from '@vernal/boot';
import { MigrationFileError, throwIfAny } from './errors.js';
import { findMigrationFiles, type FoundFiles, type MigrationFile } from './files/migration-files.js';
import { MigrationProperties } from './migration-properties.js';

/** The configured folders. Each is read once, for the check at start-up and for the migration. */
export class MigrationLocations {
  /** Whether each database has folders of its own. */
  readonly isPerVendor: boolean;
  readonly #found = new Map<DatabaseKind, FoundFiles>();

  constructor(
    private readonly properties: MigrationProperties,
    private readonly resources: ResourceLoader,
  ) {
    this.isPerVendor = properties.locations.some((location) => location.includes('{vendor}'));
  }

  /** What the folders of a database hold. */
  read(kind: DatabaseKind): FoundFiles {
    const key = this.isPerVendor ? kind : 'postgres';
    if (!this.#found.has(key)) this.#found.set(key, findMigrationFiles(this.properties, this.resources, key));
    return this.#found.get(key)!;
  }

  /** The problems of a database's folders that do not exist. The default folder is optional unless a setting says not. */
  missingFolders(kind: DatabaseKind): MigrationFileError[] {
    const { locations, failOnMissingLocations } = this.properties;
    const isDefault = String(locations) === String(new MigrationProperties().locations);
    if (!(failOnMissingLocations ?? !isDefault)) return [];
    return this.read(kind).missingFolders.map(
      (folder) =>
        new MigrationFileError(folder, {
          description: `There is no folder of migrations at ${folder}.`,
          action: 'Deploy it with the application, or correct vernal.flyway.locations.',
        }),
    );
  }

  /** The files of a database. It throws if any cannot be used. */
  filesFor(kind: DatabaseKind): readonly MigrationFile[] {
    const { files, problems } = this.read(kind);
    throwIfAny([...this.missingFolders(kind), ...problems]);
    return files;
  }
}
