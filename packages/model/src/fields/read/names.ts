import type { Entry } from '../../entry.js';
import { ModelError, quoted } from '../../errors.js';
import { ALIASES, FUNCTIONS } from '../../formula/operations.js';
import { OPERATOR_NAMES } from '../../outputs/operators.js';
import { OPERATORS } from '../text/syntax.js';

type Kind = 'a parameter' | 'an axis' | 'a field' | 'a definition';

const CALLED = [...OPERATORS, ...OPERATOR_NAMES, ...FUNCTIONS.keys(), ...ALIASES.keys()];

/** The names that a file has declared, of which no two may be the same. */
export class NameRegister {
  private readonly kinds = new Map<string, Kind>();

  constructor(parameters: Iterable<string>) {
    for (const name of parameters) this.kinds.set(name, 'a parameter');
  }

  /** Checks a key, and gives the name by which formulas know it. Axes must be declared before fields. */
  declare(written: string, entry: Entry, kind: Kind): string {
    const name = written.normalize('NFKC');
    const fail = (reason: string): never => {
      throw new ModelError(reason, entry.keyPlace ?? entry.place);
    };
    if (!/^[\p{L}_][\p{L}\d_]{0,59}$/u.test(name) || /[π⁰¹²³⁴-⁹]/.test(written))
      fail(`A formula cannot name ${quoted(written)}; use a letter, and then letters, digits and _.`);
    // A field is called, as in u(x = 0), and so is the derivative along an axis.
    const isDerivative = name.startsWith('d') && this.kinds.get(name.slice(1)) === 'an axis';
    const hidesCall = kind === 'a field' && (CALLED.includes(name) || isDerivative);
    if (name === 't' || name === 'pi' || hidesCall)
      fail(`${name} has a meaning in formulas; choose another name.`);
    if (kind === 'an axis' && CALLED.includes(`d${name}`))
      fail(
        `The derivative along this axis would be d${name}, which has another meaning; choose another name.`,
      );
    const earlier = this.kinds.get(name);
    if (earlier) fail(`${name} is already ${earlier}, and cannot be ${kind} too; rename one of them.`);
    this.kinds.set(name, kind);
    return name;
  }

  all(...kinds: Kind[]): string[] {
    return [...this.kinds].filter(([, kind]) => kinds.includes(kind)).map(([name]) => name);
  }
}
