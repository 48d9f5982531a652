import { ConfigurationProperties, type Converter, oneOf, Property, Timeout } from '@vernal/boot';

/** The servers that can hold locks. */
export const LockStore = oneOf('postgres', 'redis');

const LeaseTime: Converter<number> = {
  name: 'duration',
  expected: 'a duration from 100ms to 24d, such as 30s',
  convert(text) {
    const milliseconds = Timeout.convert(text) ?? 0;
    return milliseconds >= 100 ? milliseconds : undefined;
  },
};

class LockProperties {
  @Property(LockStore, { description: 'Where locks are kept. If unset, in PostgreSQL if there is one, else in Redis.' })
  store?: 'postgres' | 'redis';

  @Property(LeaseTime, { description: 'How long a lock outlives a holder that has died.' })
  lease = 10_000;

  @Property(String, {
    description: 'Keeps the locks of applications on one server apart. If unset, it is vernal.application.name.',
  })
  namespace?: string;
}

/** The settings below `vernal.task.scheduling`. */
@ConfigurationProperties('vernal.task.scheduling')
export class SchedulingProperties {
  @Property(Boolean, { description: 'Whether tasks run on their schedules. They can always be run by hand.' })
  enabled = true;

  @Property(LockProperties)
  lock = new LockProperties();
}
