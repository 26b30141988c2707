// An ESLint rule against import cycles. That of eslint-plugin-import lets imports of types pass, and this one does not.
import { existsSync, readFileSync } from 'node:fs';
import { dirname, relative, resolve } from 'node:path';
import ts from 'typescript';

/** The source file that a relative import names. */
function sourceOf(importer, specifier) {
  if (!specifier.startsWith('.')) return undefined;
  const stem = resolve(dirname(importer), specifier).replace(/\.js$/, '');
  return [`${stem}.ts`, `${stem}.tsx`].find((path) => existsSync(path));
}

const knownImports = new Map();

function importsOf(file) {
  const text = readFileSync(file, 'utf8');
  if (knownImports.get(file)?.text !== text) {
    const files = ts.preProcessFile(text).importedFiles.map(({ fileName }) => sourceOf(file, fileName));
    knownImports.set(file, { text, files: files.filter(Boolean) });
  }
  return knownImports.get(file).files;
}

/** A chain of imports from one file to another, if there is one. */
function chain(from, to, seen = new Set()) {
  if (from === to) return [to];
  if (seen.has(from)) return undefined;
  seen.add(from);
  for (const next of importsOf(from)) {
    const rest = chain(next, to, seen);
    if (rest) return [from, ...rest];
  }
  return undefined;
}

export const noCycle = {
  meta: { type: 'problem', schema: [] },
  create(context) {
    const { filename } = context;
    const check = ({ source }) => {
      const imported = typeof source?.value === 'string' && sourceOf(filename, source.value);
      const cycle = imported && chain(imported, filename);
      if (!cycle) return;
      const names = cycle.map((file) => relative(dirname(filename), file)).join(' → ');
      context.report({ node: source, message: `This import closes a cycle: ${names}.` });
    };
    return {
      ImportDeclaration: check,
      ExportNamedDeclaration: check,
      ExportAllDeclaration: check,
      ImportExpression: check,
    };
  },
};
