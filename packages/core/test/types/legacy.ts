import { all, Bean, Component, Inject, Value } from '@vernal/core';

@Component()
export class ByParameters {
  @Inject bare!: Date;

  constructor(@Inject _bare: Date, @Inject(all(Date)) _all: Date[], @Value('${port}') _port: number) {}

  @Bean()
  date(@Inject('start') start: Date): Date {
    return start;
  }
}
