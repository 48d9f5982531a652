import { ConditionsReport, type ConditionsReportEntry } from '@vernal/autoconfigure';
import { ApplicationContext } from '@vernal/boot';
import { Endpoint, ReadOperation } from '../../endpoint/endpoint.js';
import { ConditionalOnAvailableEndpoint } from '../../endpoint/exposure.js';
import { SecretFilter } from '../../endpoint/secret-filter.js';

/** Why each conditional class and `@Bean` method is on or off. */
@Endpoint('conditions', { inject: [ApplicationContext] })
@ConditionalOnAvailableEndpoint('conditions')
export class ConditionsEndpoint {
  constructor(private readonly context: ApplicationContext) {}

  @ReadOperation()
  read(): object {
    const { context } = this;
    const report = ConditionsReport.of(context);
    const secrets = new SecretFilter(context);
    const outcomesOf = ({ name, outcomes }: ConditionsReportEntry, wanted: boolean): object[] =>
      outcomes
        .filter(({ matched }) => matched === wanted)
        .map(({ reason, remedy }) => ({
          condition: name,
          message: secrets.reason(reason),
          remedy: remedy && secrets.text(remedy),
        }));
    const negative = (entry: ConditionsReportEntry): object => ({
      notMatched: outcomesOf(entry, false),
      matched: outcomesOf(entry, true),
    });
    const description = {
      positiveMatches: Object.fromEntries(report.matched.map((entry) => [entry.name, outcomesOf(entry, true)])),
      negativeMatches: Object.fromEntries(report.notMatched.map((entry) => [entry.name, negative(entry)])),
      exclusions: report.excluded.map(({ name }) => name),
      unconditionalClasses: report.unconditional,
      parentId: context.parent?.id,
    };
    return { contexts: { [context.id]: description } };
  }
}
