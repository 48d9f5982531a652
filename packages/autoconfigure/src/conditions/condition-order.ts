/**
 * The order in which the conditions of one class or method are evaluated. Reports quote the first that does not match.
 */
export const ConditionOrder = { package: -300, resource: -200, web: -200, property: -100 } as const;
