import type { BeanDefinition } from '../../definitions/bean-definition.js';
import { CORE_LOCATION, type CoreCopy, otherCopies } from '../../definitions/declarations/other-copies.js';
import { builtClassOf } from '../../definitions/define.js';
import { referTo } from '../../definitions/errors/bean-reference.js';
import { InvalidDefinitionError } from '../../definitions/errors/wiring-errors.js';
import type { StartupWarnings } from '../../support/diagnostics/startup-warnings.js';
import { lineageOf } from '../../support/token.js';

const FIX = 'Install one copy of Vernal: run `npm dedupe`, and make Vernal a peer dependency of shared packages.';

/**
 * Finds classes that were decorated by another copy of core, whose decorators this copy cannot see. A bean that loses
 * options or members that way is an error. The other cases are warnings.
 */
export function checkForSecondCopy(
  definitions: Iterable<BeanDefinition>,
  scannedFiles: ReadonlyMap<string, unknown>,
  warnings: StartupWarnings,
): Error[] {
  const errors: Error[] = [];
  for (const copy of otherCopies()) {
    const problem = `is decorated by a second copy of Vernal, in ${copy.location}`;
    for (const definition of definitions) {
      const { label, position } = definition;
      const decoration = decorationOf(definition, copy);
      if (decoration === 'configured') {
        const reason = `${problem}, so its decorators would have no effect. ${FIX}`;
        errors.push(new InvalidDefinitionError(referTo(definition), reason));
      } else if (decoration === 'plain') {
        warnings.add({ code: 'SECOND_COPY', message: `${label} ${problem}.`, fix: FIX, position, label });
      }
    }
    for (const { name, position } of componentsIn(scannedFiles, copy)) {
      const message = `${name} ${problem}, so the scan does not find it.`;
      warnings.add({ code: 'SECOND_COPY', message, fix: FIX, position, label: name });
    }
  }
  return errors;
}

function decorationOf(definition: BeanDefinition, copy: CoreCopy): ReturnType<CoreCopy['inspect']> {
  const type = builtClassOf(definition);
  const decorations = type ? lineageOf(type).map((each) => copy.inspect(each)) : [];
  return decorations.includes('configured') ? 'configured' : decorations[0];
}

/** A copy in the same place was loaded before a test runner cleared the module cache, and has the old classes. */
function componentsIn(files: ReadonlyMap<string, unknown>, copy: CoreCopy): ReturnType<CoreCopy['components']> {
  if (files.size === 0 || copy.location === CORE_LOCATION) return [];
  return copy.components().filter(({ position }) => position && files.has(position.file));
}
