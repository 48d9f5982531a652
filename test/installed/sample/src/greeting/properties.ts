import { ConfigurationProperties, Duration, Property } from '@vernal/boot';

@ConfigurationProperties('greeting')
export class GreetingProperties {
  word = 'Hi';
  @Property(Duration) pause!: number;
}
