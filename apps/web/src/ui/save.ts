import { baseName } from '../problems/source.js';
import { freshContext, INK } from './parts/canvas.js';

/** Hands a file to the browser. A name from a link cannot choose a folder or the kind of file. */
export function save(content: Blob, stem: string, ending: string): void {
  const name = baseName(stem)
    .replace(/[^\p{L}\p{N}._+-]+/gu, '_')
    .replace(/^\.+/, '')
    .slice(0, 100);
  const href = URL.createObjectURL(content);
  Object.assign(document.createElement('a'), { href, download: `${name || 'problem'}.${ending}` }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

function drawWords(context: CanvasRenderingContext2D, node: Text): void {
  const { fontStyle, fontWeight, fontSize, fontFamily, color } = getComputedStyle(
    node.parentElement as Element,
  );
  Object.assign(context, {
    font: `${fontStyle} ${fontWeight} ${fontSize} ${fontFamily}`,
    fillStyle: color || INK,
  });
  const range = document.createRange();
  // Word by word, since the text may have wrapped.
  for (const { 0: word, index } of node.data.matchAll(/[^ ]+/g)) {
    range.setStart(node, index);
    range.setEnd(node, index + word.length);
    const { left, bottom, width } = range.getBoundingClientRect();
    if (width > 0) context.fillText(word, left, bottom - context.measureText(word).fontBoundingBoxDescent);
  }
}

/** The canvases and the text of a part of the page, as a PNG file. */
export function pictureOf(part: HTMLElement): Promise<Blob | null> {
  const canvas = document.createElement('canvas');
  const area = part.getBoundingClientRect();
  const context = freshContext(canvas, area);
  context.fillStyle = 'white';
  context.fillRect(0, 0, area.width, area.height);
  context.translate(-area.left, -area.top);
  for (const each of part.querySelectorAll('canvas')) {
    const { left, top, width, height } = each.getBoundingClientRect();
    if (width > 0 && each.width > 0)
      context.drawImage(
        each,
        area.left + Math.round(left - area.left),
        area.top + Math.round(top - area.top),
        width,
        height,
      );
  }
  const texts = document.createTreeWalker(part, NodeFilter.SHOW_TEXT);
  while (texts.nextNode()) drawWords(context, texts.currentNode as Text);
  return new Promise((resolve) => canvas.toBlob(resolve));
}
