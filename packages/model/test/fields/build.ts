import { parseToml } from '../../src/file/toml.js';
import { SourceText } from '../../src/file/source-text.js';
import { readFields } from '../../src/fields/read-fields.js';
import { readParameters, scopeOf, valuesOf } from '../../src/parameters.js';
import { fileReader } from '../../src/data/files.js';
import { ProblemData } from '../../src/data/problem-data.js';
import { fixture } from '../files.js';

/** The sections of a TOML text, with the values of its parameters. */
export function sectionsOf(text) {
  const sections = Object.fromEntries(parseToml(new SourceText(text, 'p.toml')).value);
  const parameters = readParameters(sections.parameters);
  const scope = scopeOf(parameters);
  const readData = (setting) => new ProblemData(sections.data, scope, fileReader(fixture), setting);
  return { sections, scope, values: valuesOf(parameters), readData };
}

export function readText(text) {
  const { sections, scope, values, readData } = sectionsOf(text);
  return { definition: readFields(sections, scope, values, readData), values };
}

/** The file's problem with n points on each axis, for a run from 0 to `end`. */
export function build(text, n = 12, end = 1) {
  const { definition, values } = readText(text);
  const sizes = definition.axisNames.map((has) => (has ? n : 1));
  return { ...definition.build({ values, n: sizes, nPlace: {}, start: 0, end }), definition, values };
}

/** A file with one field u. `rest` is further lines of its section, and further sections. */
export const single = (domain, equation, rest = '') =>
  `[domain]\n${domain}\n[fields.u]\nequation = "${equation}"\n${rest}`;

/** The terms of a field as "key: text", with the wall's name for a key in a wall term. */
export const termsOf = ({ explanation }, index = 0) =>
  explanation.fields[index].terms.map(
    ({ key, text, wall }) => `${wall ? `${wall.side} ${wall.axis}` : key}: ${text}`,
  );
