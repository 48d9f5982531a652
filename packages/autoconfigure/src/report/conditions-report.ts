import type { ApplicationContext, Class, ConditionEvaluation, ConditionOutcome } from '@vernal/boot';
import { AutoConfigurationSelection } from '../selection/selection.js';

/** The outcomes of the conditions of one class or `@Bean` method. */
export interface ConditionsReportEntry {
  /** `MailAutoConfiguration` for a class, `MailAutoConfiguration.mailer` for a method. */
  readonly name: string;
  /** In the order of evaluation, which stops at the first condition that does not match. */
  readonly outcomes: readonly ConditionOutcome[];
}

/** An auto-configuration that was excluded, so its conditions were not evaluated. */
export interface ConditionsReportExclusion {
  readonly name: string;
  /** What excludes it, such as `Shop excludes it`. */
  readonly reason: string;
}

/** Why each conditional class and `@Bean` method is on or off. It is plain data, sorted by name, and can be injected. */
export class ConditionsReport {
  constructor(
    /** The classes and methods whose conditions all matched. */
    readonly matched: readonly ConditionsReportEntry[],
    /** The classes and methods with a condition that did not match. */
    readonly notMatched: readonly ConditionsReportEntry[],
    /** The excluded auto-configurations. Their conditions were not evaluated. */
    readonly excluded: readonly ConditionsReportExclusion[],
    /** The auto-configurations that have no condition on their class. */
    readonly unconditional: readonly string[],
  ) {}

  /** The report of a context whose beans have been collected, even if it then failed to start. */
  static of(context: ApplicationContext): ConditionsReport {
    const selection = AutoConfigurationSelection.of(context);
    const evaluations = context.beanFactory.conditionEvaluations;
    const conditional = new Set<Class>(
      evaluations.filter(({ target }) => target.method === undefined).map(({ target }) => target.declaringClass),
    );
    return new ConditionsReport(
      byName(evaluations.filter(({ matched }) => matched).map(toEntry)),
      byName(evaluations.filter(({ outcomes }) => outcomes.some(({ matched }) => !matched)).map(toEntry)),
      byName(Array.from(selection.excluded, ([item, reason]) => ({ name: selection.nameOf(item), reason }))),
      [...selection.selected]
        .filter((type) => !conditional.has(type))
        .map((type) => selection.nameOf(type))
        .sort(),
    );
  }

  /** The report as `--debug` prints it. */
  toString(): string {
    return [
      'Conditions report',
      section('Matched', this.matched.flatMap(linesOf)),
      section('Not matched', this.notMatched.flatMap(linesOf)),
      section(
        'Excluded',
        this.excluded.flatMap(({ name, reason }) => [name, `  - ${reason}`]),
      ),
      section('Unconditional', this.unconditional),
    ].join('\n\n');
  }
}

function toEntry({ target, outcomes }: ConditionEvaluation): ConditionsReportEntry {
  return { name: target.label, outcomes: outcomes.map((outcome) => ({ ...outcome })) };
}

function byName<T extends { name: string }>(entries: T[]): T[] {
  return entries.sort((a, b) => (a.name < b.name ? -1 : Number(a.name > b.name)));
}

/** Lists the condition that did not match first. */
function linesOf({ name, outcomes }: ConditionsReportEntry): string[] {
  const nonMatch = outcomes.find(({ matched }) => !matched);
  const matches = outcomes.filter(({ matched }) => matched).map(({ reason }) => reason);
  if (!nonMatch) return [name, ...matches.map((reason) => `  - ${reason}`)];
  return [name, `  - did not match: ${nonMatch.reason}`, ...matches.map((reason) => `  - matched: ${reason}`)];
}

function section(title: string, lines: readonly string[]): string {
  return [`${title}:`, ...(lines.length > 0 ? lines : ['None'])].join('\n  ');
}
