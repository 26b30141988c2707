/** The document in which charts are drawn: the page's own in a browser, and a small stand-in elsewhere. */
export function drawingDocument(): Document;
