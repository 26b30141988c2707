export function drawingDocument() {
  if (globalThis.document) return globalThis.document;
  throw new Error('Charts need a document; draw them in the page, not in a worker.');
}
