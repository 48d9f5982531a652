/** Names the `tsconfig.json` that `vernal --tsconfig` was given. */
export const TSCONFIG_VARIABLE = '__VERNAL_TSCONFIG';

/** What makes another process load TypeScript through the compiler. */
export interface Registration {
  /** The file that it must load first. */
  readonly file: string;
  /** The variables that it must have. */
  readonly env: Readonly<Record<string, string | undefined>>;
}

/** `tsconfig` takes the place of each source's nearest `tsconfig.json`. */
export function registrationOf(tsconfig: string | undefined): Registration {
  return { file: require.resolve('@vernal/compiler/register'), env: { [TSCONFIG_VARIABLE]: tsconfig } };
}
