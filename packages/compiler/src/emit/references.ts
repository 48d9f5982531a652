import { isBuiltin } from 'node:module';
import type { ModuleFormat } from '../project/module-resolver.js';
import { isRelative, relativeSpecifier } from '../project/paths.js';
import type { Project } from '../project/project.js';
import type { Scope } from '../types/scope.js';
import type { NamedShape, Shape, ValueReference } from '../types/shape.js';
import type { Route } from '../types/symbols.js';

const quote = JSON.stringify;

/**
 * Writes shapes as the expressions that `@vernal/core` reads. A class from a module that the file does not load is
 * written as a function that loads it, which core calls only if that class is injected.
 */
export class References {
  /** Statements that the expressions need at the top level of the file. */
  readonly imports: string[] = [];

  constructor(
    private readonly project: Project,
    private readonly top: Scope,
    private readonly format: ModuleFormat,
    /** Whether the compiled file keeps the import of a name. */
    private readonly isKept: (name: string) => boolean,
  ) {}

  /** The expression for a shape. With `isEager` its value is there as soon as the file runs. */
  write(shape: Shape, isEager = false): string {
    if (shape.kind === 'named') return this.#named(shape, isEager);
    return 'of' in shape ? `{ kind: "${shape.kind}", of: ${this.write(shape.of, isEager)} }` : quote(shape);
  }

  #named({ name, id, value }: NamedShape, isEager: boolean): string {
    const isAtHand = value?.path !== undefined && this.#isLoaded(value);
    if (isAtHand && id === undefined && !value.route) return value.path.join('.');

    const fields = [`kind: "named"`, `name: ${quote(name)}`, ...(id ? [`id: ${quote(id)}`] : [])];
    if (isAtHand) fields.push(`value: ${value.path.join('.')}`);
    else if (value?.route) fields.push(this.#module(value.route, isEager), `path: ${quote(value.route.path)}`);
    return `{ ${fields.join(', ')} }`;
  }

  /** Whether a name is there in the compiled file. To use any other would keep an import that the source does not. */
  #isLoaded({ path, route }: ValueReference): boolean {
    return !route || (this.top.imports.has(path![0]!) && this.isKept(path![0]!));
  }

  #module(route: Route, isEager: boolean): string {
    const specifier = quote(this.#specifierOf(route));
    if (!isEager) return `load: ${this.format === 'module' ? '() => import' : 'async () => require'}(${specifier})`;
    const name = `__vernalImport${this.imports.length}`;
    this.imports.push(
      this.format === 'module' ? `import * as ${name} from ${specifier};` : `const ${name} = require(${specifier});`,
    );
    return `value: ${name}`;
  }

  #specifierOf({ importer, specifier, source }: Route): string {
    const { file } = this.top;
    if (source) return relativeSpecifier(file, source);
    if (importer === file || isBuiltin(specifier)) return specifier;
    const target = this.project.resolve('code', specifier, importer)!;
    const isReachable =
      !isRelative(specifier) &&
      this.project.resolve('code', specifier, file, this.project.formatOf(importer)) === target;
    return isReachable ? specifier : relativeSpecifier(file, target);
  }
}
