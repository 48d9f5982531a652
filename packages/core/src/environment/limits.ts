/** How deep structures, imports and placeholders may nest. */
export const MAX_DEPTH = 100;

/** The bytes in one file, and the characters that placeholders or aliases may expand to. */
export const MAX_SIZE = 8 * 1024 * 1024;

/** The values in one file, and the placeholders in one value. */
export const MAX_VALUES = 100_000;
