import { problemTemplate } from '@rail/model';
import { baseName, stemOf, summaryOf, type Attachments, type ProblemText } from './source.js';

/** One problem, or two to compare. */
export interface GalleryEntry {
  readonly title: string;
  /** The field of science. */
  readonly field: string;
  readonly summary: string;
  /** Its address. `npm run pictures` makes these. */
  readonly picture?: string;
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

const dataUrls = import.meta.glob<string>('../../../../examples/**/*.{csv,npy,npz}', {
  query: '?inline',
  import: 'default',
  eager: true,
});

const pictures = new Map(
  Object.entries(
    import.meta.glob<string>('../../pictures/*', { query: '?url', import: 'default', eager: true }),
  ).map(([path, url]) => [stemOf(path), url]),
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

/** A file names its field before a colon in its first line, as in "Finance: a call". These files do not. */
const FIELDS: Readonly<Record<string, string>> = {
  'allen-cahn': 'Materials',
  heat: 'Heat transfer',
  'tilted-gaussian': 'Heat transfer',
  plume: 'Transport in fluids',
  'settling-box': 'Transport in fluids',
  'vortices-2d': 'Transport in fluids',
};
const NO_FIELD = 'Other examples';

function fileOf(title: string): ProblemText {
  const file = files.get(title);
  if (!file) throw new Error(`The gallery has no file for ${title}.`);
  return file;
}

function entryOf(title: string): GalleryEntry {
  const file = fileOf(title);
  const [, field, rest] = /^(?:([^:.]{1,32}): )?(.*)/.exec(summaryOf(file.text)) as string[];
  return {
    title,
    field: field ?? FIELDS[title] ?? NO_FIELD,
    summary: rest.charAt(0).toUpperCase() + rest.slice(1).replace(/\.$/, ''),
    problems: [file],
    picture: pictures.get(title),
    zoom: SMALL.includes(title) ? 2 : 1,
  };
}

const stall: GalleryEntry = {
  ...entryOf('stall'),
  zoom: 2,
  summary: 'The method as printed in the paper stalls on the rotation, next to the default method',
  problems: [
    fileOf('stall'),
    { name: 'stall-paper.toml', text: fileOf('stall').text.replace(/^method = .*/m, 'method = "paper"') },
  ],
};

const others = [...files.keys()]
  .filter((title) => title !== stall.title && !EXPERIMENTS.includes(title))
  .sort()
  .map(entryOf);

const groupOf = (heading: string): GalleryGroup => ({
  heading,
  entries: others.filter(({ field }) => field === heading),
});

export const gallery: readonly GalleryGroup[] = [
  ...[...new Set(others.map(({ field }) => field))]
    .sort()
    .map(groupOf)
    .sort((a, b) => b.entries.length - a.entries.length),
  { heading: "The paper's experiments", entries: [...EXPERIMENTS.map(entryOf), stall] },
];

/** A commented problem file to start from. */
export const template: ProblemText = { name: 'problem.toml', text: problemTemplate };

export const firstEntry = entryOf('rotation');

/** The data files of the examples that these problems are, or were before some edits. */
export function exampleData(problems: readonly ProblemText[]): Attachments {
  const examples = problems.flatMap(({ name, text }) => {
    const example = files.get(stemOf(name));
    return example && summaryOf(example.text) === summaryOf(text) ? [example.text] : [];
  });
  return new Map(
    Object.entries(dataUrls)
      .filter(([path]) => examples.some((text) => text.includes(baseName(path))))
      .map(([path, url]) => [
        baseName(path),
        Uint8Array.from(atob(url.slice(url.indexOf(',') + 1)), (each) => each.charCodeAt(0)),
      ]),
  );
}
