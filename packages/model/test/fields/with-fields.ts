/** The text of a file with [equation], rewritten with [fields]. Its entries must each start a line. */
export function withFields(text) {
  const [section, body] = /^\[equation\].*\n([^]*?)(?=^\[)/m.exec(text);
  const entries = Object.fromEntries(
    Array.from(body.matchAll(/^(\w+) = ("""[^]*?"""|\[.*\]|"[^"]*"|\S+)/gm), (match) => match.slice(1)),
  );
  const formula = (key) => entries[key].replaceAll('"', '');
  const axes = [...'xyz'].filter((axis) => new RegExp(`^${axis} = \\[`, 'm').test(text));
  const slopes = `[${axes.map((axis) => `d${axis}(u)`)}]`;
  const diffusion = () =>
    entries.diffusion.startsWith('[')
      ? `[${JSON.parse(entries.diffusion).map((each, k) => `(${each})*d${axes[k]}(u)`)}]`
      : `(${formula('diffusion')})*${slopes}`;
  const left = [
    'dt(u)',
    entries.velocity && `div(${formula('velocity')}*u)`,
    entries.flux && `div(${formula('flux')})`,
  ];
  const right = [entries.diffusion && `div(${diffusion()})`, entries.source && `(${formula('source')})`];
  const equation = [left, right].map((terms) => terms.filter(Boolean).join(' + ') || '0').join(' = ');
  const data = ['initial', 'exact'].filter((key) => entries[key]).map((key) => `${key} = ${entries[key]}\n`);
  return text.replace(section, () => `[fields.u]\nequation = """${equation}"""\n${data.join('')}`);
}
