import type { Config } from 'jest';
import base from '../../jest.config.ts';

/** These tests install the packed packages, with compilers and runtimes from the registry, outside the repository. */
const config: Config = {
  ...base,
  rootDir: '../..',
  testMatch: ['<rootDir>/test/installed/*.test.ts'],
  testPathIgnorePatterns: [],
  testTimeout: 600_000,
};

export default config;
