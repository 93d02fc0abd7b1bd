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
      // These keep the code to one step a line.
      'no-nested-ternary': 'error',
      'no-multi-assign': 'error',
      'no-restricted-syntax': [
        'error',
        {
          selector:
            'VariableDeclarator[id.type="ArrayPattern"][init.type="ArrayExpression"] > ArrayExpression:not(:has(> SpreadElement))',
          message: 'Give each value a line of its own.',
        },
        { selector: 'AssignmentExpression[left.type=/Pattern$/]', message: 'Give each value a line of its own.' },
        {
          selector: ':not(ExpressionStatement, ForStatement, ArrowFunctionExpression) > AssignmentExpression',
          message: 'Make the assignment a statement of its own.',
        },
        {
          selector:
            ':matches(BinaryExpression, LogicalExpression) > CallExpression[callee.property.name=/^(push|unshift)$/]',
          message: 'Add the item first, and look at the length after.',
        },
        {
          selector: ':matches(ForStatement, ForOfStatement, WhileStatement) > EmptyStatement',
          message: 'Give the loop a body.',
        },
      ],
    },
  },
  // Bytes off the wire are compared with the protocol's enums.
  { files: ['nodes/timing/decoder/p{3,98}-*.ts'], rules: { '@typescript-eslint/no-unsafe-enum-comparison': 'off' } },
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
