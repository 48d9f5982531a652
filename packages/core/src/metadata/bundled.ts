/** Whether core is part of an application's bundle. File paths and the module cache then do not identify modules. */
export function isBundled(): boolean {
  return typeof __filename !== 'string' || !/[\\/]core[\\/]dist[\\/][^\\/]+$/.test(__filename);
}

/** Whether a class's name was probably shortened by a minifier, and so differs from the name in its source. */
export function hasMinifiedName({ name }: { readonly name: string }): boolean {
  const isCoreMinified = isBundled.name.length <= 3;
  return name !== '' && name.length <= 3 && (isCoreMinified || /^[a-z_$]/.test(name));
}
