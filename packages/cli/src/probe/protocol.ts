// The JSON messages between the command and its probe in the application's process.
import type { BeanGraph, FailureProblem, PropertiesDescription, PropertyExplanation } from '@vernal/boot';
import type { Discovery, Registration } from '@vernal/compiler/internal/commands';
import type { ModuleFormat } from '../inspect/packages.js';

/** Holds the path of a file with the {@link Request}. */
export const REQUEST_VARIABLE = '__VERNAL_CLI_REQUEST';

/** A TypeScript file, compiled. */
export interface CompiledSource {
  readonly code: string;
  readonly format: ModuleFormat;
  /** For each specifier that leads to another compiled file, that file. */
  readonly imports: Readonly<Record<string, string>>;
}

/** Compiled files by the real path of their source. */
export type Sources = Readonly<Record<string, CompiledSource>>;

/** Asks for the plan. */
export interface PlanQuery {
  readonly stage: 'plan';
  /** Replaces `vernal.profiles.active`. */
  readonly profiles?: string | undefined;
  /** Asks for the beans' positions in the original source, with files relative to the working directory. */
  readonly positions?: boolean;
  /** A key to explain. */
  readonly key?: string;
  /** Asks for the bound classes too, whether they are switched on or off. */
  readonly properties?: boolean;
  /** Includes the auto-configurations that settings exclude. */
  readonly ignoreExclusions?: boolean;
  /** Asks for the OpenAPI document. */
  readonly openApi?: boolean;
}

/** Asks what scanning and discovery find. */
export interface ScanQuery {
  readonly stage: 'scan';
  /** The index that is being written. An import of it gets an empty module. */
  readonly indexFile: string;
}

/** Asks for the wiring problems that no setting can solve, and for what a build has to record. */
export interface BuildQuery {
  readonly stage: 'build';
  /** Replaces `vernal.profiles.active`. */
  readonly profiles: string | undefined;
}

/** Asks for the state of the migrations, after a repair and after applying them if those are asked for. */
export interface MigrateQuery {
  readonly stage: 'migrate';
  /** Replaces `vernal.profiles.active`. */
  readonly profiles: string | undefined;
  readonly apply: boolean | undefined;
  readonly repair: boolean | undefined;
}

/** How far to run the application, and what to report. */
export type ProbeQuery = PlanQuery | ScanQuery | BuildQuery | MigrateQuery;

/** What the command sends to the probe. */
export interface Request {
  readonly entry: string;
  readonly bootPackages: readonly string[];
  readonly sources: Sources;
  /** Present if `@vernal/compiler` loads the TypeScript. `sources` is then empty. */
  readonly compiler: Registration | undefined;
  readonly query: ProbeQuery;
}

/** Why the application cannot start, as data and as the report's text. */
export interface Failure {
  readonly problems: readonly FailureProblem[];
  readonly text: string;
}

/** A key's value in one source. */
export interface Setting extends PropertyExplanation {
  /** The origin as text. */
  readonly where: string;
}

/** The result of a {@link PlanQuery}. */
export interface PlanResult {
  readonly name: string;
  readonly activeProfiles: readonly string[];
  readonly warnings: readonly string[];
  readonly failure?: Failure | undefined;
  /** After a failure it has only the dependencies that could be resolved, or is absent if no beans were collected. */
  readonly graph?: BeanGraph | undefined;
  /** The files among the graph's positions that belong to Vernal or to an installed package. */
  readonly libraryFiles?: readonly string[] | undefined;
  /** The keys that config files and arguments set. Present only if a key is to be explained. */
  readonly keys?: readonly string[] | undefined;
  /** The key's value in each source. Absent if the run failed before its beans were collected. */
  readonly settings?: readonly Setting[] | undefined;
  /** Absent in the same case. */
  readonly properties?: readonly PropertiesDescription[] | undefined;
  /** Absent after a failure, and if no starter can write it. */
  readonly openApi?: object | undefined;
}

/** A package's factories, with the file of each module that they name. */
export interface LocatedManifest {
  readonly name: string;
  readonly directory: string;
  readonly factories: Readonly<Record<string, readonly string[]>>;
  readonly files: Readonly<Record<string, string>>;
}

/** A component that scanning finds and no import can reach. */
export interface UnreachableClass {
  readonly name: string;
  readonly file: string;
  /** Its file is the one that starts the application, which an index cannot import. */
  readonly isRunning: boolean;
}

/** The result of a {@link ScanQuery}. */
export interface ScanResult {
  readonly failure?: Failure;
  /** The package from which the application takes Vernal. */
  readonly bootPackage: string;
  readonly files: readonly string[];
  readonly unreachable: readonly UnreachableClass[];
  readonly manifests: readonly LocatedManifest[];
}

/** The result of a {@link BuildQuery}. */
export interface BuildResult {
  readonly name: string;
  readonly warnings: readonly string[];
  readonly failure: Failure | undefined;
  /** The problems that other settings may solve. */
  readonly deferred: readonly string[];
  /** Absent only after a failure. */
  readonly discovery: Discovery | undefined;
}

/** One migration, as `@vernal/starter-migrations` describes it. */
export interface MigrationInfo {
  readonly script: string;
  readonly state: string;
  readonly installedOn?: string;
}

/** The migrations of one database. */
export interface MigratedDatabase {
  readonly kind: string;
  readonly version?: string;
  readonly migrations: readonly MigrationInfo[];
  /** The files that the command applied. */
  readonly applied: readonly string[];
  /** The migrations whose history it repaired, in the states that they had. */
  readonly repaired: readonly MigrationInfo[];
}

/** The result of a {@link MigrateQuery}. */
export interface MigrateResult {
  readonly name: string;
  readonly databases: readonly MigratedDatabase[];
  readonly failure: Failure | undefined;
}

/** A message from a probe that has work to do once the application has loaded. */
export interface ProgressMessage {
  readonly vernalProgress: { readonly text: string | undefined };
}

/** The probe's last message. The application can send messages too, so its field has a distinctive name. */
export interface ProbeMessage {
  readonly vernalResult: PlanResult | ScanResult | BuildResult | MigrateResult;
}
