import { join } from 'node:path';
import { CompileError } from '../project/compile-error.js';
import { installedFor } from '../project/installed-packages.js';
import type { Package, Project } from '../project/project.js';

const KEYS = ['resources', 'files', 'packages'] as const;

/** What a package says under `vernal.build` in its `package.json`. */
export interface BuildDeclaration {
  readonly owner: Package;
  /** Globs below the application's folder, for what it reads through `classpath:`. */
  readonly resources: readonly string[];
  /** Globs below its own folder, for what it reads beside its code. */
  readonly files: readonly string[];
  /** Its dependencies that must exist on disk. */
  readonly packages: readonly string[];
}

/** The declarations of an application and of its starters. As at start-up, only a starter can bring further ones. */
export function findBuildDeclarations(application: Package, project: Project): BuildDeclaration[] {
  const packages = new Set([application]);
  for (const current of packages) {
    const { dependencies, peerDependencies } = current.json;
    for (const each of installedFor(current, Object.keys({ ...dependencies, ...peerDependencies }), project).values()) {
      if (each.json.vernal !== undefined) packages.add(each);
    }
  }
  return [...packages].map(declarationOf);
}

function declarationOf(owner: Package): BuildDeclaration {
  const build = owner.json.vernal?.build ?? {};
  const invalid = (problem: string): CompileError =>
    new CompileError(`${join(owner.directory, 'package.json')}: ${problem}`);
  if (typeof build !== 'object' || Array.isArray(build)) throw invalid('"vernal.build" must be an object.');
  for (const [key, value] of Object.entries(build)) {
    if (!(KEYS as readonly string[]).includes(key))
      throw invalid(`"vernal.build.${key}" is not read. The keys are ${KEYS.join(', ')}.`);
    if (!Array.isArray(value) || !value.every((each) => typeof each === 'string' && each !== '')) {
      throw invalid(`"vernal.build.${key}" must be a list of strings.`);
    }
    const outside = (value as string[]).find((each) => /^\/|(^|\/)\.\.(\/|$)/.test(each));
    if (outside) throw invalid(`"vernal.build.${key}" lists ${outside}, which lies outside the package.`);
  }
  return { owner, resources: [], files: [], packages: [], ...build };
}
