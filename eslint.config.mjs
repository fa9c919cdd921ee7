import js from '@eslint/js';
import globals from 'globals';
import ts from 'typescript-eslint';

/** Imports run one way: each layer names the ones above it, which it may not import. */
const below = (folders, above) => ({
  files: folders.map((folder) => `src/${folder}/**/*.ts`),
  rules: {
    'no-restricted-imports': [
      'error',
      { patterns: ['node-red', '**/nodes/**', ...above.map((folder) => `**/${folder}/**`)] },
    ],
  },
});

export default ts.config(
  { ignores: ['dist', '.node-red'] },
  js.configs.recommended,
  { languageOptions: { globals: globals.node } },
  {
    files: ['**/*.ts'],
    extends: [ts.configs.recommended],
    rules: {
      '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }],
      eqeqeq: ['error', 'smart'],
    },
  },
  { files: ['test/**/*.js'], languageOptions: { sourceType: 'commonjs', globals: globals.mocha } },
  { files: ['test/browser/**/*.js'], languageOptions: { globals: { ...globals.browser, RED: false, $: false } } },
  below(['formats', 'live', 'plots', 'simulator', 'study'], []),
  below(['pipeline'], ['formats', 'live', 'plots']),
  below(['stages', 'gate'], ['pipeline', 'formats', 'live', 'plots']),
  below(['data', 'stats'], ['stages', 'gate', 'pipeline', 'formats', 'live', 'plots']),
  below(
    ['signal', 'linalg', 'kernels', 'options', 'tasks'],
    ['data', 'stages', 'gate', 'pipeline', 'formats', 'live', 'plots'],
  ),
);
