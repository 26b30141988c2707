import { InputError, requireOptions } from './checks.js';
import { dataUrl, escapeText } from './markup.js';
import { PAGE_STYLE } from './page-style.js';
import { tableHtml, type PageTable } from './page-table.js';

/** A CSV file that is stored in the page, behind a link. */
export interface PageDownload {
  /** The name of the file, and the text of the link. */
  readonly name: string;
  readonly csv: string;
}

/** A figure on a page. Figures are numbered in order. */
export interface PageFigure {
  /** From `lineChart` or `sliceFigure`. It is the one string that goes into the page as markup. */
  readonly svg: string;
  readonly caption: string;
  /** The figure's data. Default: none. */
  readonly download?: PageDownload;
}

/** One part of a page. `columns` is the number of figures side by side on a wide screen, by default 2. */
export type PageBlock =
  | { readonly heading: string }
  | { readonly subheading: string }
  | { readonly paragraph: string }
  | { readonly warning: string }
  | { readonly list: readonly string[] }
  | { readonly code: string }
  | { readonly table: PageTable }
  | { readonly figures: readonly PageFigure[]; readonly columns?: number }
  | { readonly download: PageDownload };

/** A report. */
export interface Page {
  readonly title: string;
  /** Default: none. */
  readonly subtitle?: string;
  readonly blocks: readonly PageBlock[];
}

// Whatever a figure holds, the page runs no script and loads nothing.
const POLICY =
  "default-src 'none'; img-src data:; style-src 'unsafe-inline'; base-uri 'none'; form-action 'none'";
const KINDS = [
  'heading',
  'subheading',
  'paragraph',
  'warning',
  'list',
  'code',
  'table',
  'figures',
  'download',
];

const element = (tag: string, text: string): string => `<${tag}>${escapeText(text)}</${tag}>`;

function link({ name, csv }: PageDownload): string {
  const url = dataUrl('text/csv;charset=utf-8', new TextEncoder().encode(csv));
  return `<a download="${escapeText(name)}" href="${url}">${escapeText(name)}</a>`;
}

function figureHtml({ svg, caption, download }: PageFigure, number: number): string {
  if (!String(svg).startsWith('<svg ')) {
    throw new InputError(`Figure ${number} is not SVG; give the result of lineChart or sliceFigure.`);
  }
  const data = download ? ` ${link(download)}` : '';
  return `<figure>${svg}<figcaption><b>Figure ${number}.</b> ${escapeText(caption)}${data}</figcaption></figure>`;
}

function blockHtml(block: PageBlock, nextNumber: () => number): string {
  if (Object.keys(block).filter((key) => KINDS.includes(key)).length !== 1) {
    throw new InputError(`A block of a page needs exactly one of: ${KINDS.join(', ')}.`);
  }
  requireOptions(block, 'figures' in block ? ['figures', 'columns'] : KINDS);
  if ('heading' in block) return element('h2', block.heading);
  if ('subheading' in block) return element('h3', block.subheading);
  if ('paragraph' in block) return element('p', block.paragraph);
  if ('warning' in block) return element('aside', block.warning);
  if ('list' in block) return `<ul>${block.list.map((item) => element('li', item)).join('')}</ul>`;
  if ('code' in block) return `<pre>${element('code', block.code)}</pre>`;
  if ('table' in block) return tableHtml(block.table);
  if ('download' in block) return `<p class="download">${link(block.download)}</p>`;
  const { figures, columns = 2 } = block;
  if (!Number.isInteger(columns) || columns < 1) {
    throw new InputError(`A grid of figures has ${columns} columns; give a whole number, 1 or more.`);
  }
  const cells = figures.map((figure) => figureHtml(figure, nextNumber()));
  return `<div class="figures${columns === 1 ? ' single' : ''}" style="--columns: ${columns}">\n${cells.join('\n')}\n</div>`;
}

/** A report as the text of one HTML file, which needs no network and no script. All text is escaped. */
export function htmlPage(page: Page): string {
  requireOptions(page, ['title', 'subtitle', 'blocks']);
  const { title, subtitle, blocks } = page;
  let figures = 0;
  return `<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="${POLICY}">
<meta name="viewport" content="width=device-width, initial-scale=1">
${element('title', title)}
<style>${PAGE_STYLE}</style>
</head>
<body>
<main>
<header>${element('h1', title)}${subtitle ? element('p', subtitle) : ''}</header>
${blocks.map((block) => blockHtml(block, () => ++figures)).join('\n')}
</main>
</body>
</html>
`;
}
