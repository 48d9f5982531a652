import { type RecordedStep, StartupTimeline } from '@vernal/boot';
import { Endpoint, ReadOperation } from '../../endpoint/endpoint.js';
import { ConditionalOnAvailableEndpoint } from '../../endpoint/exposure.js';

/** The steps of the start with their times. */
@Endpoint('startup', { inject: [StartupTimeline] })
@ConditionalOnAvailableEndpoint('startup')
export class StartupEndpoint {
  constructor(private readonly timeline: StartupTimeline) {}

  @ReadOperation()
  read(): object {
    const { startTime, steps } = this.timeline;
    const timeOf = (offset: number): Date => new Date(startTime + offset);
    const events = steps.flatMap((step, id) => {
      const { name, start, end } = step;
      if (end === undefined) return [];
      const tags = Object.entries(step.tags).map(([key, value]) => ({ key, value: String(value) }));
      return {
        startTime: timeOf(start),
        endTime: timeOf(end),
        duration: `PT${((end - start) / 1000).toFixed(6)}S`,
        startupStep: { name, id, parentId: parentOf(steps, id), tags },
      };
    });
    return { timeline: { startTime: timeOf(0), events } };
  }
}

/** The innermost phase around a step. Beans are built side by side, so one is never the parent of another. */
function parentOf(steps: readonly RecordedStep[], id: number): number | undefined {
  const { end: stepEnd } = steps[id]!;
  const index = steps.findLastIndex(
    ({ name, end = Infinity }, other) => other < id && name !== 'bean' && end >= stepEnd!,
  );
  return index < 0 ? undefined : index;
}
