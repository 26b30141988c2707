import { problemTemplate } from '@rail/model';
import { baseName, stemOf, summaryOf, type ProblemText } from './source.js';

/** One problem, or two to compare. */
export interface GalleryEntry {
  readonly title: string;
  readonly summary: string;
  readonly problems: readonly ProblemText[];
  /** The zoom that the views start with. */
  readonly zoom?: number;
}

export interface GalleryGroup {
  readonly heading: string;
  readonly entries: readonly GalleryEntry[];
}

const texts = import.meta.glob<string>('../../../../examples/**/*.toml', {
  query: '?raw',
  import: 'default',
  eager: true,
});

const files = new Map(
  Object.entries(texts).map(([path, text]) => [stemOf(path), { name: baseName(path), text }]),
);

/** In the order of the paper. */
const EXPERIMENTS = [
  'advection-diffusion',
  'rotation',
  'rotation-manufactured',
  'rotation-diagonal',
  'ramp',
  'ramp-manufactured',
  'fokker-planck',
  'burgers',
  'burgers-manufactured',
];

/** Their solutions stay in the middle of a wide box. */
const SMALL = [
  'rotation',
  'rotation-manufactured',
  'ramp',
  'ramp-manufactured',
  'fokker-planck',
  'heat',
  'tilted-gaussian',
];

function fileOf(title: string): ProblemText {
  const file = files.get(title);
  if (!file) throw new Error(`The gallery has no file for ${title}.`);
  return file;
}

function entryOf(title: string): GalleryEntry {
  const file = fileOf(title);
  return { title, summary: summaryOf(file.text), problems: [file], zoom: SMALL.includes(title) ? 2 : 1 };
}

const stall: GalleryEntry = {
  title: 'stall',
  zoom: 2,
  summary: 'The method as printed in the paper stalls on the rotation, next to the default method',
  problems: [
    fileOf('stall'),
    { name: 'stall-paper.toml', text: fileOf('stall').text.replace(/^method = .*/m, 'method = "paper"') },
  ],
};

const template: GalleryEntry = {
  title: 'your own',
  summary: 'A commented problem file to start from',
  problems: [{ name: 'problem.toml', text: problemTemplate }],
};

const others = [...files.keys()].filter((title) => title !== stall.title && !EXPERIMENTS.includes(title));

export const gallery: readonly GalleryGroup[] = [
  { heading: "The paper's experiments", entries: [...EXPERIMENTS.map(entryOf), stall] },
  { heading: 'Examples', entries: [...others.sort().map(entryOf), template] },
];

export const firstEntry = entryOf('rotation');
