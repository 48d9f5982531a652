import { ApplicationStartedEvent } from '../api/events/application-events.js';
import { MainProperties } from '../api/main-properties.js';
import type { Run } from '../run/run.js';
import { describeStartup } from '../run/startup/report.js';

/** Logs where the start spent its time, if `vernal.main.startup-report` asks for it. */
export class StartupReport {
  constructor(private readonly run: Run) {}

  onApplicationEvent(event: object): void {
    const { context, properties, recorder } = this.run;
    if (!(event instanceof ApplicationStartedEvent) || event.context !== context) return;
    if (!properties.get(MainProperties).startupReport) return;
    this.run.getLogger('vernal.startup').info('Start-up report', { report: describeStartup(recorder.steps) });
  }
}
