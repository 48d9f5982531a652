import { Component, Inject, optional, Value } from '@vernal/core';

@Component()
export class ByFields {
  @Inject(Date) accessor right!: Date;
  // @ts-expect-error -- the field does not take a Date
  @Inject(Date) wrong!: RegExp;
  // @ts-expect-error -- it may be undefined
  @Inject(optional(Date)) required!: Date;
  // @ts-expect-error -- a setting is text unless it is given a type
  @Value('${port}') port!: number;
}
