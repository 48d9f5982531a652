import { availableParallelism } from 'node:os';
import type { Config } from 'jest';

/** Tests import the built packages by name, as users do, so `npm test` builds first. Slow ones have their own commands. */
const config: Config = {
  testMatch: ['<rootDir>/{packages/*,examples/*}/test/**/*.test.ts', '<rootDir>/test/**/*.test.ts'],
  testPathIgnorePatterns: ['/node_modules/', '<rootDir>/test/(installed|soak)/', '\\.slow\\.test\\.ts$'],
  testTimeout: 60_000,
  // Many tests wait for a process or a server, so Jest's default of one worker less than there are cores leaves them idle.
  maxWorkers: Math.min(availableParallelism() + 1, 8),
  moduleNameMapper: { '^(\\.{1,2}/.*)\\.js$': ['$1.js', '$1.ts'] },
  transform: {
    '\\.ts$': [
      '@swc/jest',
      {
        jsc: {
          target: 'es2023',
          parser: { syntax: 'typescript', decorators: true },
          transform: { legacyDecorator: true, decoratorMetadata: true },
        },
      },
    ],
  },
};

export default config;
