/** The order in which the conditions of one class or method are asked. The first miss is the one that reports quote. */
export const Precedence = { package: -300, resource: -200, web: -200, property: -100 } as const;
