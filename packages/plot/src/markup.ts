// XML forbids control characters and lone surrogates, even as entities.
const FORBIDDEN = /[^\t\n\r\x20-\ud7ff\ue000-\ufffd\u{10000}-\u{10ffff}]/gu;

/** Makes text safe in HTML and SVG, between tags and in a quoted attribute. */
export function escapeText(text: string): string {
  return String(text)
    .replace(FORBIDDEN, '\ufffd')
    .replace(/[&<>"']/g, (letter) => `&#${letter.charCodeAt(0)};`);
}

export function dataUrl(type: string, bytes: Uint8Array): string {
  const step = 1 << 13;
  let binary = '';
  for (let at = 0; at < bytes.length; at += step)
    binary += String.fromCharCode(...bytes.subarray(at, at + step));
  return `data:${type};base64,${btoa(binary)}`;
}
