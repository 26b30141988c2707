import js from '@eslint/js';
import { defineConfig } from 'eslint/config';
import tseslint from 'typescript-eslint';

/** The package graph: what each package may import. */
const LAYERS = {
  linalg: [],
  imex: [],
  tensor: ['linalg'],
  spectral: ['linalg'],
  lomac: ['linalg', 'tensor'],
  io: ['linalg', 'tensor'],
  plot: [],
  integrator: ['linalg', 'tensor', 'spectral', 'imex'],
  problems: ['linalg', 'tensor', 'spectral', 'imex', 'lomac', 'integrator'],
  model: ['linalg', 'tensor', 'spectral', 'imex', 'lomac', 'integrator', 'io', 'problems'],
  study: ['linalg', 'tensor', 'spectral', 'imex', 'lomac', 'integrator', 'io', 'problems', 'model', 'plot'],
};

const layerRule = ([name, allowed]) => ({
  files: [`packages/${name}/src/**`],
  rules: {
    'no-restricted-imports': [
      'error',
      {
        patterns: [
          { regex: '^node:', message: 'Packages run in browsers too.' },
          { regex: `^@rail/(?!(${allowed.join('|')})(/|$))`, message: 'This breaks the package graph.' },
        ],
      },
    ],
  },
});

export default defineConfig(
  { ignores: ['**/dist', '**/generated', '**/.turbo'] },
  js.configs.recommended,
  tseslint.configs.strict,
  { rules: { 'no-eval': 'error', 'no-new-func': 'error', eqeqeq: 'error' } },
  {
    files: ['**/src/**/*.{ts,tsx}'],
    rules: { '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }] },
  },
  {
    files: ['*.js', 'tools/**/*.js', '*/*/scripts/*.js'],
    languageOptions: {
      globals: {
        console: 'readonly',
        process: 'readonly',
        performance: 'readonly',
        URL: 'readonly',
        btoa: 'readonly',
      },
    },
  },
  {
    files: ['apps/web/src/**'],
    rules: {
      'no-restricted-imports': [
        'error',
        { patterns: [{ regex: '^@rail/[a-z]+/', message: 'The web app uses only public exports.' }] },
      ],
      'no-restricted-syntax': [
        'error',
        {
          selector: ':matches(Identifier, JSXIdentifier)[name=/HTML$/]',
          message: "Users' text must stay text.",
        },
      ],
    },
  },
  Object.entries(LAYERS).map(layerRule),
);
