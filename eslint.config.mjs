import js from '@eslint/js';
import { createTypeScriptImportResolver } from 'eslint-import-resolver-typescript';
import { importX } from 'eslint-plugin-import-x';
import { defineConfig, globalIgnores } from 'eslint/config';
import globals from 'globals';
import tseslint from 'typescript-eslint';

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
  mayImport('boot', '@vernal/core(/internal)?|@vernal/boot/internal/failure', 'Boot imports core only.'),
  mayImport('autoconfigure', '@vernal/boot(/internal)?|@vernal/autoconfigure/web', 'Autoconfigure imports boot only.'),
  mayImport('{starter-*,test,cli}', '@vernal/(core|boot|autoconfigure(/web|/data)?)', 'Use public entry points only.'),
  { files: ['**/test/**'], languageOptions: { globals: globals.jest } },
);
