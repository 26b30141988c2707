import fc from 'fast-check';

const UNARY = { sin: Math.sin, cos: Math.cos, exp: Math.exp, tanh: Math.tanh, abs: Math.abs, '-': (a) => -a };
const BINARY = { '+': (a, b) => a + b, '-': (a, b) => a - b, '*': (a, b) => a * b };

/** A formula in x, y, z and t, as `text` and as a JavaScript function `at` of [x, y, z, t]. */
export const formulas = fc.letrec((tie) => {
  const pair = fc.tuple(tie('node'), tie('node'));
  const binary = fc.tuple(fc.constantFrom(...Object.keys(BINARY)), pair).map(([name, [a, b]]) => ({
    text: `(${a.text} ${name} ${b.text})`,
    at: (p) => BINARY[name](a.at(p), b.at(p)),
  }));
  return {
    node: fc.oneof(
      { maxDepth: 4, depthSize: 'xlarge' },
      fc.oneof(
        { weight: 4, arbitrary: fc.nat(3).map((k) => ({ text: 'xyzt'[k], at: (p) => p[k] })) },
        fc.constantFrom(0, 0.5, 2, 3).map((c) => ({ text: `${c}`, at: () => c })),
      ),
      { weight: 6, arbitrary: binary },
      {
        weight: 3,
        arbitrary: fc
          .tuple(fc.constantFrom(...Object.keys(UNARY)), tie('node'))
          .map(([name, a]) => ({ text: `(${name}(${a.text}))`, at: (p) => UNARY[name](a.at(p)) })),
      },
      fc
        .tuple(tie('node'), fc.nat(3))
        .map(([a, k]) => ({ text: `(${a.text}^${k})`, at: (p) => a.at(p) ** k })),
      tie('node').map((a) => ({ text: `sqrt(2^${a.text})`, at: (p) => Math.sqrt(2 ** a.at(p)) })),
      pair.map(([a, b]) => ({
        text: `(${a.text}/(1 + ${b.text}^2))`,
        at: (p) => a.at(p) / (1 + b.at(p) ** 2),
      })),
      pair.map(([a, b]) => ({ text: `(${a.text}/exp(${b.text}))`, at: (p) => a.at(p) / Math.exp(b.at(p)) })),
      pair.map(([a, b]) => ({
        text: `if(x < 0.3 && y > z/7, ${a.text}, ${b.text})`,
        at: (p) => (p[0] < 0.3 && p[1] > p[2] / 7 ? a.at(p) : b.at(p)),
      })),
    ),
  };
}).node;

/** The value of an integrator's field that holds no tensor. */
export function fieldAt(field, [x, y, z, t]) {
  if (typeof field === 'number') return field;
  if (typeof field === 'function') return field(x, y, z, t);
  if (Array.isArray(field)) return field.reduce((sum, term) => sum + fieldAt(term, [x, y, z, t]), 0);
  const amplitude = typeof field.amplitude === 'number' ? field.amplitude : field.amplitude(t);
  if (field.kind === 'modulated') return amplitude * fieldAt(field.field, [x, y, z, t]);
  const { factors } = field;
  return amplitude * (factors.x?.(x, t) ?? 1) * (factors.y?.(y, t) ?? 1) * (factors.z?.(z, t) ?? 1);
}
