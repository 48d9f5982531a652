/** Replaces the index while `vernal index` loads an application, since the real one may be missing or stale. */
export const modules = undefined;
