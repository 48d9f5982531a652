import { annotation, type ApplicationContext, Interceptor, type MethodCall } from '@vernal/core';

const Audited = annotation<{ action?: string }>('Audited', { intercepted: true });
const Limited = annotation<{ max: number }>('Limited', { on: 'method', check: ({ options }) => options.max.toFixed() });
const Marker = annotation('Marker', { on: 'class' });
const Named = annotation('Named', { toOptions: (name: string, size: number = 1) => ({ name, size }) });

@Audited
@Marker
@Named('orders')
export class Right {
  @Audited bare(): void {}
  @Audited() empty(): void {}
  @Audited({ action: 'place' }) full(): void {}
  @Limited({ max: 1 }) limited(): void {}
  @Named('one', 2) named(): void {}
}

// @ts-expect-error It belongs on a method.
@Limited({ max: 1 })
export class Wrong {
  // @ts-expect-error The option has another type.
  @Audited({ action: 1 }) wrongType(): void {}
  // @ts-expect-error There is no such option.
  @Audited({ acton: 'place' }) misspelt(): void {}
  // @ts-expect-error An option is required.
  @Limited bare(): void {}
  // @ts-expect-error An option is required.
  @Limited() empty(): void {}
  // @ts-expect-error It belongs on a class.
  @Marker misplaced(): void {}
  // @ts-expect-error The first argument is text.
  @Named(1) named(): void {}
  // @ts-expect-error It is no method.
  @Audited() arrow = (): void => {};
}

@Interceptor(Audited, { inject: [Date] })
export class Auditing {
  constructor(readonly since: Date) {}
  intercept(call: MethodCall<{ action?: string }>): unknown {
    return call.proceed();
  }
}

// @ts-expect-error It has no intercept().
@Interceptor(Audited)
export class NoMethod {}

// @ts-expect-error It expects other options than the annotation has.
@Interceptor(Limited)
export class OtherOptions {
  intercept(call: MethodCall<{ min: number }>): unknown {
    return call.options.min;
  }
}

// @ts-expect-error The list does not fit the constructor.
@Interceptor(Audited, { inject: [Date] })
export class OtherParameters {
  constructor(readonly name: string) {}
  intercept(): void {}
}

declare const context: ApplicationContext;
export const size: number = context.findAnnotated(Named)[0]!.options.size;
// @ts-expect-error The options keep their type.
export const max: string = context.findAnnotated(Limited)[0]!.options.max;
