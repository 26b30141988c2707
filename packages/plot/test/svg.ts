import { SaxesParser } from 'saxes';

/** The elements of an SVG file, by a strict XML parser, each with its text and inherited attributes. */
export function parseSvg(svg) {
  const [parser, elements, open] = [new SaxesParser(), [], []];
  parser.on('opentag', ({ name, attributes }) => {
    const element = { ...open.at(-1), ...attributes, tag: name, text: '' };
    if (name === 'tspan') open.at(-1).text += '^';
    elements.push(element);
    open.push(element);
  });
  parser.on('text', (text) => open.forEach((element) => (element.text += text)));
  parser.on('closetag', () => open.pop());
  parser.write(svg).close();
  return elements;
}

export const textsOf = (svg) => parseSvg(svg).flatMap(({ tag, text }) => (tag === 'text' ? [text] : []));
export const marksOf = (svg, kind) =>
  parseSvg(svg).filter((element) => element['aria-label'] === kind && element.tag !== 'g');

/** Each tick's value, as a reader takes it from the label, and its pixel. */
export const ticksOf = (svg, axis) =>
  marksOf(svg, `${axis}-axis tick label`)
    .filter(({ tag }) => tag === 'text')
    .map(({ text, transform }) => ({
      text,
      value: Number(text.replaceAll('−', '-').replace(/^10\^/, '1e').replace('×10^', 'e')),
      pixel: Number(transform.match(/[-\d.e]+(?=[,)])/g)[axis === 'x' ? 0 : 1]),
    }));

/** Where the first and last ticks say that a value lies. */
export function pixelOf(ticks, value, map = (plain) => plain) {
  const [first, last] = [ticks[0], ticks.at(-1)];
  const fraction = (map(value) - map(first.value)) / (map(last.value) - map(first.value));
  return first.pixel + fraction * (last.pixel - first.pixel);
}

export const MARKUP = '</text></svg></title><script>alert("1")</script>&amp;\'^2';
