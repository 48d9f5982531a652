import { join } from 'node:path';
import js from '@eslint/js';
import { createTypeScriptImportResolver } from 'eslint-import-resolver-typescript';
import { importX } from 'eslint-plugin-import-x';
import { defineConfig, globalIgnores } from 'eslint/config';
import globals from 'globals';
import tseslint from 'typescript-eslint';
import { layersRule } from './scripts/eslint-layers.mjs';

/** Lets a package's source import only the Vernal entry points that `allowed` matches. */
function mayImport(folder, allowed, message) {
  const patterns = [
    { regex: `^(?!(${allowed})$)(@vernal/|vernal$)`, message },
    { regex: '^[.][.]/(.*/)?(src|dist)/', message: 'Import another package by its name.' },
  ];
  // The rule for imports sees neither `require()` nor `import()`. A selector's pattern cannot hold a bare slash.
  const calls = patterns.map(({ regex, message }) => ({
    selector: `:matches(ImportExpression, CallExpression[callee.name="require"]) > Literal[value=/${regex.replaceAll('/', '\\x2f')}/]`,
    message,
  }));
  return {
    files: [`packages/${folder}/src/**`],
    rules: { 'no-restricted-imports': ['error', { patterns }], 'no-restricted-syntax': ['error', ...calls] },
  };
}

const vernal = { rules: { layers: layersRule } };

/** Lets each folder of a package import only from itself and from the folders before it in `layers`. */
function layered(folder, options) {
  const root = join(import.meta.dirname, 'packages', folder, 'src');
  return {
    files: [`packages/${folder}/src/**`],
    plugins: { vernal },
    rules: { 'vernal/layers': ['error', { root, ...options }] },
  };
}

export default defineConfig(
  globalIgnores(['**/dist/', '**/coverage/']),
  js.configs.recommended,
  {
    languageOptions: { globals: globals.node },
    rules: { 'no-unused-vars': ['error', { ignoreRestSiblings: true }] },
  },
  {
    files: ['**/*.ts', '**/*.mts', '**/*.cts'],
    extends: [tseslint.configs.recommended],
    rules: { '@typescript-eslint/no-unused-vars': ['error', { argsIgnorePattern: '^_', ignoreRestSiblings: true }] },
  },
  {
    files: ['src/**/*.ts', 'packages/*/src/**/*.ts'],
    extends: [tseslint.configs.recommendedTypeChecked, importX.flatConfigs.typescript],
    languageOptions: { parserOptions: { projectService: true } },
    settings: { 'import-x/resolver-next': [createTypeScriptImportResolver()] },
    rules: {
      '@typescript-eslint/consistent-type-imports': ['error', { disallowTypeAnnotations: false }],
      '@typescript-eslint/explicit-module-boundary-types': 'error',
      '@typescript-eslint/no-import-type-side-effects': 'error',
      '@typescript-eslint/no-unused-vars': ['error', { argsIgnorePattern: '^_', ignoreRestSiblings: true }],
      // A library is loaded with `require` at the moment it is first needed.
      '@typescript-eslint/no-require-imports': 'off',
      // What users' code throws is passed on as it is, whether or not it is an Error.
      '@typescript-eslint/prefer-promise-reject-errors': 'off',
      'import-x/no-cycle': ['error', { ignoreExternal: true }],
      'no-eval': 'error',
      'no-new-func': 'error',
    },
  },
  mayImport('core', '', 'Core imports no other Vernal package.'),
  mayImport('boot', '@vernal/core(/internal)?|@vernal/boot/internal(/failure)?', 'Boot imports core only.'),
  mayImport(
    'autoconfigure',
    '@vernal/boot(/internal)?|@vernal/autoconfigure/(web|data)',
    'Autoconfigure imports boot only.',
  ),
  mayImport('{starter-*,test}', '@vernal/(core|boot|autoconfigure(/web|/data)?)', 'Use public entry points only.'),
  // `vernal dev` and `vernal build` drive the application's own compiler and boot, through functions that users do not need.
  mayImport(
    'cli',
    '@vernal/(core|boot(/internal)?|autoconfigure(/web|/data)?|compiler/internal/commands)',
    'Use public entry points, or the two internal ones that dev and build need.',
  ),
  mayImport('compiler', '@vernal/(core|boot)', 'The compiler uses the public entry points of core and boot only.'),
  layered('core', {
    layers: [
      'support',
      'metadata',
      'environment',
      'definitions',
      'scan',
      'decorators',
      'collect',
      'plan',
      'create',
      'context',
    ],
  }),
  layered('boot', {
    layers: [
      'factories',
      'binding',
      'config',
      'api',
      'logging',
      'failure',
      'process',
      'run',
      'built-in',
      'application',
    ],
    exceptions: {
      // The public API makes the application the source of its events, and the argument of a hook.
      'api/events/application-events.ts': ['application/vernal-application.ts'],
      'api/hooks.ts': ['application/vernal-application.ts'],
      // The failure bundle is loaded on demand by its package name, and this import gives that `require` its type.
      'failure/analyze-failure.ts': ['failure.ts'],
    },
    onlyImportedBy: { 'run/run.ts': ['run/application-launcher.ts', 'application/vernal-application.ts'] },
  }),
  { files: ['**/test/**'], languageOptions: { globals: globals.jest } },
);
