import js from '@eslint/js';
import { defineConfig } from 'eslint/config';
import tseslint from 'typescript-eslint';
import { noCycle } from './tools/lint/no-cycle.js';

/** The package graph: what each package may import. */
const LAYERS = {
  linalg: [],
  imex: [],
  tensor: ['linalg'],
  train: ['linalg'],
  spectral: ['linalg'],
  lomac: ['linalg', 'tensor'],
  io: ['linalg', 'tensor'],
  plot: [],
  integrator: ['linalg', 'tensor', 'train', 'spectral', 'imex'],
  problems: ['linalg', 'tensor', 'spectral', 'imex', 'lomac', 'integrator'],
  model: ['linalg', 'tensor', 'spectral', 'imex', 'lomac', 'integrator', 'io', 'problems'],
  study: [
    'linalg',
    'tensor',
    'train',
    'spectral',
    'imex',
    'lomac',
    'integrator',
    'io',
    'problems',
    'model',
    'plot',
  ],
};

/** The integrator's folders: what each may import. `time` knows no format, so it serves any number of axes. */
const INTEGRATOR_FOLDERS = {
  seams: [],
  problem: [],
  time: ['seams', 'problem'],
  space: ['problem'],
  operator: ['seams', 'problem', 'space'],
  stage: ['seams', 'problem', 'space', 'operator'],
  format: ['seams', 'problem', 'space', 'operator', 'stage'],
  checks: ['seams', 'problem', 'space', 'operator', 'stage', 'time'],
};
/** The files beside those folders that all of them may import. */
const INTEGRATOR_LEAVES = ['errors', 'limits', 'tolerances'];

const importRule = (files, packages, ...patterns) => ({
  files: [files],
  rules: {
    'no-restricted-imports': [
      'error',
      {
        patterns: [
          { regex: '^node:', message: 'Packages run in browsers too.' },
          { regex: `^@rail/(?!(${packages.join('|')})(/|$))`, message: 'This breaks the package graph.' },
          ...patterns,
        ],
      },
    ],
  },
});

const layerRule = ([name, allowed]) => importRule(`packages/${name}/src/**`, allowed);

/** One rule for the files of a folder, and one for those of its subfolders. */
const folderRules = ([name, allowed]) =>
  [1, 2].map((depth) =>
    importRule(
      `packages/integrator/src/${name}/${'*/'.repeat(depth - 1)}*.ts`,
      ['time', 'seams'].includes(name) ? ['linalg', 'imex'] : LAYERS.integrator,
      {
        regex: `^(\\.\\./){${depth}}(?!(${[...allowed, ...INTEGRATOR_LEAVES].join('|')})[/.])`,
        message: 'This breaks the order of the folders.',
      },
    ),
  );

/** The train format has folders of its own, in this order. It shares all of the integrator but the Tucker stages. */
const TRAIN_FOLDERS = ['problem', 'space', 'operator', 'stage', 'checks'];
const trainRules = TRAIN_FOLDERS.map((name, place) =>
  importRule(
    `packages/integrator/src/train/${name}/*.ts`,
    LAYERS.integrator,
    {
      regex: `^\\.\\./(?!(\\.\\.|${TRAIN_FOLDERS.slice(0, place + 1).join('|')})/)`,
      message: 'This breaks the order of the folders.',
    },
    { regex: '^\\.\\./\\.\\./(stage|format)/', message: 'Those folders are for the Tucker format.' },
  ),
);

export default defineConfig(
  { ignores: ['**/dist', '**/generated', '**/.turbo'] },
  js.configs.recommended,
  tseslint.configs.strict,
  { rules: { 'no-eval': 'error', 'no-new-func': 'error', eqeqeq: 'error' } },
  {
    files: ['**/src/**/*.{ts,tsx}'],
    plugins: { rail: { rules: { 'no-cycle': noCycle } } },
    rules: {
      '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }],
      'rail/no-cycle': 'error',
    },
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
  Object.entries(INTEGRATOR_FOLDERS).flatMap(folderRules),
  trainRules,
);
