// What passes, as JSON, between the command and its probe in the application's process.
import type { BeanGraph, FailureProblem, PropertiesDescription, PropertyExplanation } from '@vernal/boot';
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
export interface PlanQuestion {
  readonly stage: 'plan';
  /** Takes the place of `vernal.profiles.active`. */
  readonly profiles?: string | undefined;
  /** Asks for the beans' positions in the original source, with files relative to the working directory. */
  readonly positions?: boolean;
  /** A key to explain. */
  readonly key?: string;
  /** Asks for the bound classes too, whether they are switched on or off. */
  readonly properties?: boolean;
  /** Lets in the auto-configurations that settings exclude. */
  readonly ignoreExclusions?: boolean;
}

/** Asks what scanning and discovery find. */
export interface ScanQuestion {
  readonly stage: 'scan';
  /** The index that is being written. An import of it gets an empty stand-in. */
  readonly indexFile: string;
}

/** How far to take the application, and what to look at there. */
export type Question = PlanQuestion | ScanQuestion;

/** All that the probe is told. */
export interface Request {
  readonly entry: string;
  readonly bootPackages: readonly string[];
  readonly sources: Sources;
  readonly question: Question;
}

/** Why the application cannot start, as data and as the report's text. */
export interface Failure {
  readonly problems: readonly FailureProblem[];
  readonly text: string;
}

/** What one source says of a key. */
export interface Setting extends PropertyExplanation {
  /** The origin as text. */
  readonly where: string;
}

/** The answer to a {@link PlanQuestion}. */
export interface PlanFindings {
  readonly name: string;
  readonly activeProfiles: readonly string[];
  readonly warnings: readonly string[];
  readonly failure?: Failure | undefined;
  /** Absent after a failure. */
  readonly graph?: BeanGraph | undefined;
  /** What each source says of the key. Absent where the run failed before its beans were collected. */
  readonly settings?: readonly Setting[] | undefined;
  /** Absent in the same case. */
  readonly properties?: readonly PropertiesDescription[] | undefined;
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

/** The answer to a {@link ScanQuestion}. */
export interface ScanFindings {
  readonly failure?: Failure;
  /** The package from which the application takes Vernal. */
  readonly bootPackage: string;
  readonly files: readonly string[];
  readonly unreachable: readonly UnreachableClass[];
  readonly manifests: readonly LocatedManifest[];
}

/** The probe's one message. The application can send messages too, so it has a name of its own. */
export interface Answer {
  readonly vernalFindings: PlanFindings | ScanFindings;
}
