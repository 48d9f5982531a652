import { dirname } from 'node:path';
import {
  ApplicationContext,
  Conditional,
  type ConditionAnnotation,
  type ConditionContext,
  type ConditionOutcome,
  ORDER,
  UsageError,
} from '@vernal/boot';
import { AutoConfigurationSelection } from '../selection/selection.js';
import { resourceLoaderOf } from './on-resource.js';
import { allMatch, negate } from './outcomes.js';
import { PackageFinder } from './package-finder.js';
import { ConditionOrder } from './condition-order.js';

const PACKAGE_NAME = /^(node:[\w/]+|(@[\w~-][\w.~-]*\/)?[\w~-][\w.~-]*)$/;

/** Matches where each package can be imported by the application or by the declaring file. It loads none of them. */
export function ConditionalOnPackage(name: string, ...others: string[]): ConditionAnnotation {
  return packageCondition('ConditionalOnPackage', [name, ...others], (outcome) => outcome);
}

/** Matches where none of the packages can be imported by the application or by the declaring file. */
export function ConditionalOnMissingPackage(name: string, ...others: string[]): ConditionAnnotation {
  return packageCondition('ConditionalOnMissingPackage', [name, ...others], negate);
}

function packageCondition(decorator: string, names: string[], evaluate: typeof negate): ConditionAnnotation {
  for (const name of names) {
    if (typeof name === 'string' && PACKAGE_NAME.test(name)) continue;
    throw new UsageError(`@${decorator} needs the name of a package, such as "pg", but was given "${String(name)}".`);
  }
  const condition = {
    [ORDER]: ConditionOrder.package,
    matches: (context: ConditionContext) => allMatch(names, (name) => evaluate(lookFor(name, context))),
  };
  return Conditional(condition);
}

function lookFor(name: string, context: ConditionContext): ConditionOutcome {
  if (finderOf(context).isInstalled(name, declaringFolderOf(context))) {
    return { matched: true, reason: `the package ${name} is installed` };
  }
  return name.startsWith('node:')
    ? { matched: false, reason: `this version of Node.js has no ${name}`, remedy: 'Upgrade Node.js' }
    : { matched: false, reason: `the package ${name} is not installed`, remedy: `Install ${name}` };
}

/** The folder of the package whose manifest lists the class, else the folder of its file, which is slower to find. */
function declaringFolderOf(context: ConditionContext): string | undefined {
  const { target } = context;
  const { candidates } = AutoConfigurationSelection.of(context.getInstance(ApplicationContext)!);
  return candidates.manifestOf(target.declaringClass)?.directory ?? (target.file && dirname(target.file));
}

function finderOf(context: ConditionContext): PackageFinder {
  return context.getInstance(PackageFinder) ?? new PackageFinder(resourceLoaderOf(context).packageRoot);
}
