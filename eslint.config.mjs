import js from '@eslint/js';
import { defineConfig } from 'eslint/config';
import globals from 'globals';
import ts from 'typescript-eslint';

export default defineConfig(
  { ignores: ['dist', 'data'] },
  js.configs.recommended,
  { languageOptions: { globals: globals.node } },
  {
    files: ['nodes/**/*.ts', 'cli/**/*.ts', 'scripts/**/*.ts', 'web/**/*.{ts,tsx}'],
    extends: [ts.configs.recommendedTypeChecked],
    languageOptions: { parserOptions: { projectService: true } },
    rules: {
      '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }],
      '@typescript-eslint/no-non-null-assertion': 'error',
    },
  },
  // Bytes off the wire are compared with the protocol's enums.
  { files: ['nodes/timing/decoder/p{3,98}-*.ts'], rules: { '@typescript-eslint/no-unsafe-enum-comparison': 'off' } },
  {
    // The logic does not know Node-RED.
    files: ['nodes/*/**/*.ts'],
    ignores: ['nodes/runtime/**'],
    rules: { 'no-restricted-imports': ['error', { patterns: ['node-red', '**/runtime/*'] }] },
  },
  {
    files: ['test/**/*.ts', 'bench/**/*.ts'],
    extends: [ts.configs.recommended],
    languageOptions: { globals: globals.mocha },
  },
  {
    files: ['resources/*.js'],
    languageOptions: { globals: { ...globals.browser, RED: 'readonly', $: 'readonly' } },
  },
);
