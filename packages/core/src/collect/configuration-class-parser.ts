import { isPromise } from '../support/async/promises.js';
import type { ConditionOutcome } from '../definitions/conditions/condition.js';
import { hasMethod } from '../definitions/callbacks.js';
import { defineClass, defineMethod } from '../definitions/define.js';
import { chain, referTo } from '../definitions/errors/bean-reference.js';
import { UsageError } from '../support/errors/vernal-error.js';
import { InvalidDefinitionError } from '../definitions/errors/wiring-errors.js';
import { declarationOf, type MemberDeclaration } from '../definitions/declarations/declaration.js';
import { mergedMetadataOf } from '../definitions/declarations/merged-metadata.js';
import { orderOf, sortByOrder } from '../definitions/order.js';
import type { ScanOptions } from '../definitions/contracts/scan-options.js';
import { scanFrom } from '../scan/scanner.js';
import { append } from '../support/graph/paths.js';
import { type Class, prototypeOf } from '../support/token.js';
import type { ScannedFile } from '../scan/scan-result-collector.js';
import { warnIfReplacementLosesOptions } from './checks/unused-decorators.js';
import { Candidate, type SelectedImport } from './candidate.js';
import type {
  Importable,
  ImportContext,
  ImportSelector,
  InternalImportContext,
} from '../definitions/contracts/import-selector.js';
import type { ConditionEvaluator } from './condition-evaluator.js';
import { loadTypes } from '../metadata/compiled-type.js';
import { unloadedResultsOf } from './link-types.js';

/** Classes that a scan found. Explicit definitions take precedence over them. */
class ScannedClasses implements ImportSelector {
  constructor(
    private readonly classes: readonly Class[],
    readonly files: readonly ScannedFile[],
  ) {}

  selectImports(): Class[] {
    return this.classes.filter(isBeanClass);
  }
}

/** Wraps the classes that a scan found, so that `register` adds those that are beans. */
export function scannedClasses(classes: readonly Class[], files: readonly ScannedFile[]): Importable {
  return new ScannedClasses(classes, files);
}

/** The parser yields a promise only when it must wait, so most classes are processed synchronously. */
type Steps<T = void> = Generator<Promise<unknown>, T, unknown>;

/** Where the context logs, and where it collects its warnings. */
export type Diagnostics = Pick<ImportContext, 'logger' | 'warnings'>;

interface DeferredImport {
  readonly importers: (Candidate | undefined)[];
  readonly requested: Class[];
}

/** Follows imports, scans, selectors and `@Bean` methods from the registered classes to every candidate. */
export class ConfigurationClassParser {
  /** The files that scans have loaded, by path. */
  readonly scannedFiles = new Map<string, ScannedFile>();
  readonly #byClass = new Map<Class, Candidate>();
  readonly #selectors = new Map<Class, ImportSelector>();
  readonly #deferredImports = new Map<ImportSelector, DeferredImport>();
  /** The chain of imports being followed. */
  #importing: Candidate[] = [];
  #found: Candidate[] = [];
  #importRank = 0;
  #deferredImport: SelectedImport | undefined;
  /** For each selected class, those whose order relative to it is arbitrary. */
  readonly #unordered = new Map<unknown, Class[]>();
  #sequence = 0;

  constructor(
    private readonly evaluator: ConditionEvaluator,
    private readonly diagnostics: Diagnostics,
  ) {}

  /** Returns the new candidates in registration order: what a class scans and imports comes before the class. */
  async parse(roots: readonly Importable[]): Promise<Candidate[]> {
    const steps = this.#visitRoots(roots);
    for (let step = steps.next(); !step.done;) step = steps.next(await step.value);
    return this.#found.splice(0);
  }

  *#visitRoots(roots: readonly Importable[]): Steps {
    this.#importRank = 0;
    this.#deferredImport = undefined;
    yield* this.#visitImports(withConfigurationsInOrder(roots), undefined);
    while (this.#deferredImports.size > 0) {
      const [selector, deferredImport] = sortByOrder(this.#deferredImports, ([each]) => orderOf(each))[0]!;
      this.#deferredImports.delete(selector);
      yield* this.#visitDeferred(selector, deferredImport);
    }
  }

  *#visitDeferred(selector: ImportSelector, { importers, requested }: DeferredImport): Steps {
    for (const entry of yield* this.#select(selector, importers[0], requested)) {
      this.#importRank++;
      this.#deferredImport = { entry, unordered: this.#unordered.get(entry) ?? [] };
      const belongsToSelector =
        typeof entry === 'function' && declarationOf(entry)?.deferredImportSelector === selector;
      if (!belongsToSelector) {
        for (const importer of importers.length > 0 ? importers : [undefined]) {
          yield* this.#visitImports([entry], importer);
        }
      } else {
        const configuration = this.#addClass(entry, undefined, false);
        if (configuration) yield* this.#visitScanAndImports(configuration);
      }
    }
  }

  *#visitImports(entries: readonly Importable[], parent: Candidate | undefined): Steps {
    for (const entry of entries) {
      const selector = this.#asSelector(entry, parent);
      if (selector instanceof ScannedClasses) yield* this.#visitScanned(selector, parent);
      else if (selector?.deferred) this.#defer(selector).importers.push(parent);
      else if (selector) yield* this.#visitImports(yield* this.#select(selector, parent, []), parent);
      else {
        const configuration = this.#addImportedClass(entry as Class, parent);
        if (configuration) yield* this.#visitScanAndImports(configuration);
      }
    }
  }

  *#visitScanned(scanned: ScannedClasses, parent: Candidate | undefined): Steps {
    for (const file of scanned.files) this.scannedFiles.set(file.path, file);
    // Scans may overlap and may find the class that scans. Neither is an import cycle.
    const importing = this.#importing;
    this.#importing = [];
    for (const type of scanned.selectImports()) {
      const configuration = this.#addClass(type, parent, true);
      if (configuration) yield* this.#visitScanAndImports(configuration);
    }
    this.#importing = importing;
  }

  #addImportedClass(type: Class, parent: Candidate | undefined): Candidate | undefined {
    const selector = declarationOf(type)?.deferredImportSelector;
    if (!selector) return this.#addClass(type, parent, false);
    if (!this.#byClass.has(type)) this.#defer(selector).requested.push(type);
    return undefined;
  }

  /** Adds a class. If it has imports or a scan, returns its candidate so that the caller processes those first. */
  #addClass(type: Class, parent: Candidate | undefined, isScanned: boolean): Candidate | undefined {
    const known = this.#byClass.get(type);
    const candidate = known ?? new Candidate(defineClass(type), type, undefined, this.#importRank, this.#sequence++);
    candidate.attachTo(parent);
    candidate.isScanned &&= isScanned;
    if (known) return void this.#checkImportCycle(known);

    this.#byClass.set(type, candidate);
    candidate.deferredImport = this.#deferredImport;
    const declaration = declarationOf(type);
    if (!declaration?.bean) warnIfReplacementLosesOptions(type, this.diagnostics.warnings);
    if (declaration?.conditions) this.evaluator.evaluateEarly(candidate, declaration.conditions);
    if (candidate.isOn === false) return void this.#found.push(candidate);
    const hasToWait = declaration?.scan ?? declaration?.imports ?? unloadedResultsOf(type).length > 0;
    return hasToWait ? candidate : void this.#addWithBeanMethods(candidate);
  }

  *#visitScanAndImports(candidate: Candidate): Steps {
    const { scan, imports = [] } = declarationOf(candidate.declaringClass) ?? {};
    const results = unloadedResultsOf(candidate.declaringClass);
    if (results.length > 0) yield loadTypes(results);
    if (scan)
      yield* this.#visitScanned((yield scanFor(candidate, scan, this.diagnostics)) as ScannedClasses, candidate);
    this.#importing.push(candidate);
    yield* this.#visitImports(imports, candidate);
    this.#importing.pop();
    this.#addWithBeanMethods(candidate);
  }

  #addWithBeanMethods(candidate: Candidate): void {
    this.#found.push(candidate);
    const { beanMethods } = mergedMetadataOf(candidate.declaringClass);
    if (beanMethods.length > 0) this.#addBeanMethods(candidate, beanMethods);
  }

  #addBeanMethods(owner: Candidate, members: readonly MemberDeclaration[]): void {
    const host = owner.declaringClass;
    for (const member of members) {
      const definition = defineMethod(owner.definition, host, member);
      const candidate = new Candidate(definition, host, String(member.name), owner.importRank, this.#sequence++);
      candidate.attachTo(owner);
      candidate.isScanned = false;
      candidate.deferredImport = owner.deferredImport;
      if (member.conditions) this.evaluator.evaluateEarly(candidate, member.conditions);
      this.#found.push(candidate);
    }
  }

  *#select(
    selector: ImportSelector,
    importer: Candidate | undefined,
    requested: Class[],
  ): Steps<readonly Importable[]> {
    const { environment, getInstance } = this.evaluator;
    const classes = [...this.#byClass.values()].filter(({ isOn }) => isOn !== false).map((each) => each.declaringClass);
    const context: InternalImportContext = {
      environment,
      importer: importer?.declaringClass,
      classes,
      requested,
      logger: this.diagnostics.logger,
      warnings: this.diagnostics.warnings,
      decline: (type, reason, remedy) => this.#decline(type, { matched: false, reason, remedy }),
      getInstance,
      reportMinifiedOrder: (a, b) => {
        append(this.#unordered, a, b);
        append(this.#unordered, b, a);
      },
    };
    const chosen = selector.selectImports(context);
    return isPromise(chosen) ? ((yield chosen) as Importable[]) : chosen;
  }

  /** Records a declined class. It is not marked as visited, because another class may still import it. */
  #decline(type: Class, outcome: ConditionOutcome): void {
    const candidate = new Candidate(defineClass(type), type, undefined, this.#importRank, this.#sequence++);
    candidate.isOn = false;
    candidate.outcomes = [outcome];
    this.#found.push(candidate);
  }

  #asSelector(entry: unknown, parent: Candidate | undefined): ImportSelector | undefined {
    if (hasMethod(entry, 'selectImports')) return entry as ImportSelector;
    if (typeof entry !== 'function') {
      const problem = `${entry === undefined ? 'undefined, which usually means an import cycle between files' : 'something that is not a class'}.`;
      if (!parent) throw new UsageError(`The context was asked to register ${problem}`);
      throw new InvalidDefinitionError(referTo(parent.definition), `imports ${problem}`);
    }
    if (!hasMethod(prototypeOf(entry as Class), 'selectImports')) return undefined;
    const type = entry as new () => ImportSelector;
    if (!this.#selectors.has(type)) this.#selectors.set(type, new type());
    return this.#selectors.get(type);
  }

  #defer(selector: ImportSelector): DeferredImport {
    if (!this.#deferredImports.has(selector)) this.#deferredImports.set(selector, { importers: [], requested: [] });
    return this.#deferredImports.get(selector)!;
  }

  #checkImportCycle(candidate: Candidate): void {
    const start = this.#importing.indexOf(candidate);
    if (start < 0) return;
    const labels = [...this.#importing.slice(start), candidate].map(({ label }) => label);
    throw new InvalidDefinitionError(referTo(candidate.definition), `imports itself: ${chain(labels)}.`);
  }
}

/** Sorts the configuration classes by order. The other entries keep their positions. */
function withConfigurationsInOrder(roots: readonly Importable[]): readonly Importable[] {
  if (!roots.some((root) => typeof root === 'function' && mergedMetadataOf(root).order !== undefined)) return roots;
  const sorted = sortByOrder(roots.filter(isConfigurationClass)).reverse();
  return roots.map((root) => (isConfigurationClass(root) ? sorted.pop()! : root));
}

function isConfigurationClass(root: Importable): boolean {
  if (typeof root !== 'function') return false;
  const declaration = declarationOf(root);
  return Boolean(declaration?.imports ?? declaration?.scan) || mergedMetadataOf(root).beanMethods.length > 0;
}

async function scanFor(
  { file, definition, declaringClass }: Candidate,
  options: ScanOptions,
  { warnings }: Diagnostics,
): Promise<ScannedClasses> {
  if (!file) throw new InvalidDefinitionError(referTo(definition), 'cannot scan, because its own file is unknown.');
  const { classes, files } = await scanFrom(declaringClass, file, options, warnings);
  return new ScannedClasses(classes, files);
}

/** Whether a scanned class is a bean. An `@Initializer`, for example, is scanned but is not one. */
function isBeanClass(type: Class): boolean {
  const declaration = declarationOf(type);
  if (!declaration?.discoverable) return true; // Only `includeClasses` finds such a class.
  return Boolean(declaration.bean ?? declaration.events) || declaration.phase !== undefined;
}
