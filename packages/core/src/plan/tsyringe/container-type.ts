/* eslint-disable @typescript-eslint/ban-ts-comment -- the directive must reach the declarations, for users without tsyringe */

/** tsyringe's `DependencyContainer`. */
/** @ts-ignore */
export type TsyringeContainer = import('tsyringe').DependencyContainer;
