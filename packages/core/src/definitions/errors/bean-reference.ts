import type { BeanDefinition } from '../bean-definition.js';
import { describePosition, type SourcePosition } from '../../support/diagnostics/source-position.js';

/** A bean as errors refer to it. */
export interface BeanReference {
  readonly name: string;
  /** `OrderService`, or `MailConfiguration.mailer`. */
  readonly label: string;
  /** Where it is declared, in the file that was run. */
  readonly position: SourcePosition | undefined;
}

/** The injection point at which an error was found. */
export interface InjectionSite {
  readonly bean: BeanReference;
  /** Such as `constructor parameter 2` or `field mailer`. Parameters count from 1. */
  readonly point: string;
  /** The labels of the beans that lead here, outermost first and ending with this one. */
  readonly path: readonly string[];
}

/** Plain data about a definition, so that an error keeps no context alive. */
export function referTo({ name, label, position }: BeanDefinition): BeanReference {
  return { name, label, position };
}

/** A bean's label with its place, which tells two classes of one name apart. */
export function describeBean({ label, position }: Pick<BeanReference, 'label' | 'position'>): string {
  return position ? `${label} (${describePosition(position)})` : label;
}

/** Joins labels with arrows, and leaves out the middle of a very long chain. */
export function chain(labels: readonly string[]): string {
  const shown =
    labels.length > 40 ? [...labels.slice(0, 20), `(${labels.length - 40} more)`, ...labels.slice(-20)] : labels;
  return shown.join(' -> ');
}
