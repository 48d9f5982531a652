// What `vernal dev` and the process that it starts agree on.

/** Is set for that process, which removes it, so that the application's own forks do not wait too. */
export const DEV_VARIABLE = '__VERNAL_DEV';

/** A byte on this pipe starts the application. Its end means that `vernal dev` is gone. */
export const CONTROL_FD = 3;

/** The process writes the path of each file that it loads to this pipe, one on a line. */
export const LOADED_FILES_FD = 4;
