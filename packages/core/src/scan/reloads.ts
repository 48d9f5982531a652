import { declarationOf } from '../definitions/declarations/declaration.js';
import type { Class } from '../support/token.js';

/** One evaluation of a file, as a scan saw it. */
export interface Evaluation {
  /** An object that is replaced when the file is evaluated again: its exports, or its entry in `require.cache`. */
  readonly identity: unknown;
  readonly exported: readonly Class[];
  /** The other discoverable classes that the file has ever declared in this process. */
  readonly unexported: readonly Class[];
}

const lastEvaluations = new Map<string, Evaluation>();
const replacedClasses = new WeakSet<Class>();

/**
 * Gives the unexported classes of a file's latest evaluation. A test runner in watch mode evaluates files again, and
 * the classes of the earlier evaluations stay in the list of discoverable classes.
 */
export function currentUnexportedClasses(path: string, evaluation: Evaluation): Class[] {
  const previous = lastEvaluations.get(path);
  if (previous && isReloaded(previous, evaluation)) {
    for (const type of [...previous.exported, ...previous.unexported]) {
      if (!evaluation.exported.includes(type)) replacedClasses.add(type);
    }
  }
  const isCurrent = (type: Class): boolean => !replacedClasses.has(type);

  // An evaluation that no scan saw is recognised by its copy of an exported class.
  const candidates = evaluation.unexported.filter(isCurrent);
  if (candidates.some((type) => evaluation.exported.some((other) => isSameDeclaration(type, other)))) {
    const all = [...candidates, ...evaluation.exported];
    for (const [index, type] of candidates.entries()) {
      if (all.slice(index + 1).some((later) => isSameDeclaration(type, later))) replacedClasses.add(type);
    }
  }
  const unexported = candidates.filter(isCurrent);
  lastEvaluations.set(path, { ...evaluation, unexported });
  return unexported;
}

/** A different identity is not enough: `require` and `import` give different objects for one evaluation. */
function isReloaded(previous: Evaluation, current: Evaluation): boolean {
  const known = new Set([...previous.exported, ...previous.unexported]);
  const added = [...current.exported, ...current.unexported].filter((it) => !known.has(it) && !replacedClasses.has(it));
  if (previous.identity === current.identity) {
    return added.some(({ name }) => name !== '' && [...known].some((type) => type.name === name));
  }
  return added.length > 0 || previous.exported.some((type) => !current.exported.includes(type));
}

function isSameDeclaration(a: Class, b: Class): boolean {
  if (a.name !== b.name) return false;
  const [first, second] = [a, b].map((type) => declarationOf(type)?.origin?.position);
  return first?.file === second?.file && first?.line === second?.line && first?.column === second?.column;
}
