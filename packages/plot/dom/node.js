import { parseHTML } from 'linkedom';

let document;

export function drawingDocument() {
  return (document ??= parseHTML('<html></html>').document);
}
