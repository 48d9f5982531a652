import { type BeanFactory, Component, type ImportContext } from '@vernal/core';
import { contextOf, failureOf, logged } from './support/context.js';

const doubt = { code: 'DOUBT', message: 'Something is odd.', fix: 'Change it.' };

@Component()
class Check {
  postProcessBeanFactory({ warnings }: BeanFactory) {
    warnings.add(doubt);
    warnings.add({ ...doubt });
    warnings.add({ ...doubt, position: { file: '/app/a.ts', line: 1, column: 1 } });
  }
}

describe('a start-up warning', () => {
  it('is data once the context is planned, and is logged once for each place', async () => {
    const context = contextOf([Check]);
    await context.plan();
    expect(context.warnings.all).toMatchObject([doubt, { position: { file: '/app/a.ts' } }]);

    await context.refresh();
    expect(logged).toEqual(['Something is odd. Change it.', 'Something is odd. Change it. See /app/a.ts.']);
  });

  it('is kept when the plan fails, and belongs to one context', async () => {
    @Component({ inject: [Date] })
    class Broken {}
    const selectImports = ({ warnings }: ImportContext) => (warnings.add(doubt), [Broken]);
    const context = contextOf([{ selectImports }]);
    await failureOf(context.plan());

    expect(context.warnings.all).toEqual([doubt]);
    expect(contextOf().warnings.all).toEqual([]);
  });
});
