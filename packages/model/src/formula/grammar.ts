import jsep from 'jsep';
import { decimalComma, quoted } from '../errors.js';

const MOST_NESTING = 100;
const KEYWORD = /^([\p{L}_][\p{L}\d_]*) *=(?!=)/u;

/** A node of jsep's tree, with the offsets that this grammar adds. */
export type Syntax = { start?: number; end?: number } & (
  | { type: 'Literal'; value: unknown; raw: string }
  | { type: 'Identifier'; name: string }
  | { type: 'ThisExpression' }
  | { type: 'Group'; inner: Syntax }
  | { type: 'Keyword'; name: string; inner: Syntax }
  | { type: 'UnaryExpression'; operator: string; argument: Syntax }
  | { type: 'BinaryExpression'; operator: string; left: Syntax; right: Syntax }
  | { type: 'ConditionalExpression'; test: Syntax; consequent: Syntax; alternate: Syntax }
  | { type: 'CallExpression'; callee: Syntax; arguments: Syntax[] }
  | { type: 'MemberExpression' | 'ArrayExpression' }
);

/** The members of jsep's parser class that are used here. Its own typings leave the class out. */
interface Parser {
  index: number;
  readonly expr: string;
  readonly char: string;
  gobbleSpaces(): void;
  gobbleExpression(): Syntax | false;
  gobbleToken(): Syntax | false;
  gobbleGroup(): Syntax;
  gobbleArguments(): Syntax[];
  throwError(message: string): never;
}

export type Fail = (reason: string, offset: number) => never;

const MISSING_SIGN = 'An operator is missing here; write products with *, as in 2*x.';

/** Arithmetic in place of JavaScript. A subclass leaves jsep's global tables to its other users. */
export class Grammar extends (jsep as unknown as { Jsep: new (text: string) => Parser }).Jsep {
  private nesting = 0;

  constructor(
    text: string,
    private readonly fail: Fail,
    private readonly takesKeywords = false,
  ) {
    super(text);
  }

  whole(): Syntax {
    const node = this.operand();
    return this.index < this.expr.length ? this.unexpected() : node;
  }

  override gobbleExpression(): Syntax | false {
    return this.nested(() => super.gobbleExpression());
  }

  /** A power is read as part of its base's token. So it binds tighter than a sign, and to the right. */
  override gobbleToken(): Syntax | false {
    this.gobbleSpaces();
    const start = this.index;
    const left = /[-+!~]/.test(this.char) ? this.nested(() => super.gobbleToken()) : super.gobbleToken();
    if (!left) return false;
    Object.assign(left, { start, end: this.index });
    this.gobbleSpaces();
    const sign = ['^', '**'].find((each) => this.expr.startsWith(each, this.index));
    if (!sign) return left;
    this.index += sign.length;
    const right = this.nested(() => this.gobbleToken()) || this.missingValue();
    return { type: 'BinaryExpression', operator: '^', left, right, start };
  }

  override gobbleGroup(): Syntax {
    const opening = this.index++;
    const inner = this.operand();
    this.close(opening);
    return { type: 'Group', inner };
  }

  override gobbleArguments(): Syntax[] {
    const opening = this.index - 1;
    if (this.expr[opening] === '[') this.fail('Square brackets do not group; use ( and ).', opening);
    const args = [this.argument()];
    while (this.char === ',') {
      this.index++;
      args.push(this.argument());
    }
    this.close(opening);
    return args;
  }

  override throwError(message: string): never {
    if (/^(Variable names|Expected exponent)/.test(message)) this.fail(MISSING_SIGN, this.index);
    if (/^(Expected expression|missing unaryOp)/.test(message)) this.missingValue();
    if (message.startsWith('Unclosed quote'))
      this.fail('A formula holds no quotes; remove them.', this.index);
    if (message.startsWith('Expected :')) this.fail('A : is missing; write condition ? a : b.', this.index);
    if (this.expr[this.index - 1] === '.') this.index--;
    return this.char === '' ? this.missingValue() : this.unexpected();
  }

  private nested<T>(read: () => T): T {
    if (this.nesting++ > MOST_NESTING) {
      this.fail(`The formula is nested over the limit of ${MOST_NESTING} levels; simplify it.`, this.index);
    }
    const result = read();
    this.nesting--;
    return result;
  }

  private operand(): Syntax {
    return this.gobbleExpression() || this.missingValue();
  }

  /** An argument may have a name, as in u(x = 0). */
  private argument(): Syntax {
    this.gobbleSpaces();
    const start = this.index;
    const keyword = this.takesKeywords && KEYWORD.exec(this.expr.slice(start, start + 200));
    if (!keyword) return this.operand();
    this.index += keyword[0].length;
    return { type: 'Keyword', name: keyword[1], inner: this.operand(), start };
  }

  private close(opening: number): void {
    if (this.char === '') this.fail('This bracket is never closed; add a ).', opening);
    if (this.char !== ')') this.unexpected();
    this.index++;
  }

  private missingValue(): never {
    const where = this.char === '' ? 'at the end' : `before ${quoted(this.char)}`;
    return this.fail(`A value is missing ${where}; give a number, a name or a bracket.`, this.index);
  }

  private unexpected(): never {
    const digits = /\d+,\d+(,\d{3}\b)*/.exec(this.expr.slice(Math.max(0, this.index - 20), this.index + 20));
    if (this.char === ',' && digits) this.fail(decimalComma(digits[0]), this.index);
    if (/[\p{L}\d(]/u.test(this.char)) this.fail(MISSING_SIGN, this.index);
    const remedy = this.char === '=' ? 'give the right-hand side alone, or == to compare' : 'remove it';
    const [character] = this.expr.slice(this.index, this.index + 2);
    return this.fail(`Unexpected ${quoted(character)}; ${remedy}.`, this.index);
  }
}
