// Stockham FFT of two complex signals at once. A point takes 32 bytes: both real parts, then both imaginary parts.
// A table holds (cos, sin) pairs.
import { mulAdd } from './vector';

function add(a: v128, b: v128): v128 {
  return f64x2.add(a, b);
}

function sub(a: v128, b: v128): v128 {
  return f64x2.sub(a, b);
}

function mul(a: v128, b: v128): v128 {
  return f64x2.mul(a, b);
}

/** Stores (re + i im) times the table entry at w. */
export function storeTurned(to: usize, re: v128, im: v128, w: usize): void {
  const c = v128.load64_splat(w);
  const s = v128.load64_splat(w, 8);
  v128.store(to, sub(mul(re, c), mul(im, s)));
  v128.store(to, add(mul(re, s), mul(im, c)), 16);
}

function storePoint(to: usize, re: v128, im: v128): void {
  v128.store(to, re);
  v128.store(to, im, 16);
}

// Each pass reads its inputs `gap` bytes apart, and writes runs of `run` bytes.

function pass2(x: usize, y: usize, gap: usize, run: usize, table: usize): void {
  for (let p: usize = 0; p < gap; p += run) {
    const w = table + (p >> 1);
    for (let a = x + p, b = y + 2 * p, end = a + run; a < end; a += 32, b += 32) {
      const r0 = v128.load(a),
        i0 = v128.load(a, 16);
      const r1 = v128.load(a + gap),
        i1 = v128.load(a + gap, 16);
      storePoint(b, add(r0, r1), add(i0, i1));
      storeTurned(b + run, sub(r0, r1), sub(i0, i1), w);
    }
  }
}

function pass4(x: usize, y: usize, gap: usize, run: usize, table: usize): void {
  for (let p: usize = 0; p < gap; p += run) {
    const w = p >> 1;
    for (let a = x + p, b = y + 4 * p, end = a + run; a < end; a += 32, b += 32) {
      const r0 = v128.load(a),
        i0 = v128.load(a, 16);
      const r2 = v128.load(a + 2 * gap),
        i2 = v128.load(a + 2 * gap, 16);
      const evenSumRe = add(r0, r2),
        evenSumIm = add(i0, i2),
        evenRe = sub(r0, r2),
        evenIm = sub(i0, i2);
      const r1 = v128.load(a + gap),
        i1 = v128.load(a + gap, 16);
      const r3 = v128.load(a + 3 * gap),
        i3 = v128.load(a + 3 * gap, 16);
      const oddSumRe = add(r1, r3),
        oddSumIm = add(i1, i3),
        oddRe = sub(r1, r3),
        oddIm = sub(i1, i3);
      storePoint(b, add(evenSumRe, oddSumRe), add(evenSumIm, oddSumIm));
      storeTurned(b + run, add(evenRe, oddIm), sub(evenIm, oddRe), table + w);
      storeTurned(b + 2 * run, sub(evenSumRe, oddSumRe), sub(evenSumIm, oddSumIm), table + 2 * w);
      storeTurned(b + 3 * run, sub(evenRe, oddIm), add(evenIm, oddRe), table + 3 * w);
    }
  }
}

function pass5(x: usize, y: usize, gap: usize, run: usize, table: usize): void {
  const c1 = v128.load64_splat(table + (gap >> 1)),
    s1 = v128.load64_splat(table + (gap >> 1), 8);
  const c2 = v128.load64_splat(table + gap),
    s2 = v128.load64_splat(table + gap, 8);
  for (let p: usize = 0; p < gap; p += run) {
    const w = p >> 1;
    for (let a = x + p, b = y + 5 * p, end = a + run; a < end; a += 32, b += 32) {
      const r0 = v128.load(a),
        i0 = v128.load(a, 16);
      const r1 = v128.load(a + gap),
        i1 = v128.load(a + gap, 16);
      const r4 = v128.load(a + 4 * gap),
        i4 = v128.load(a + 4 * gap, 16);
      const outerSumRe = add(r1, r4),
        outerSumIm = add(i1, i4),
        outerRe = sub(r1, r4),
        outerIm = sub(i1, i4);
      const r2 = v128.load(a + 2 * gap),
        i2 = v128.load(a + 2 * gap, 16);
      const r3 = v128.load(a + 3 * gap),
        i3 = v128.load(a + 3 * gap, 16);
      const innerSumRe = add(r2, r3),
        innerSumIm = add(i2, i3),
        innerRe = sub(r2, r3),
        innerIm = sub(i2, i3);
      storePoint(b, add(r0, add(outerSumRe, innerSumRe)), add(i0, add(outerSumIm, innerSumIm)));
      let re = mulAdd(mulAdd(r0, c1, outerSumRe), c2, innerSumRe);
      let im = mulAdd(mulAdd(i0, c1, outerSumIm), c2, innerSumIm);
      let skewRe = mulAdd(mul(s1, outerRe), s2, innerRe);
      let skewIm = mulAdd(mul(s1, outerIm), s2, innerIm);
      storeTurned(b + run, sub(re, skewIm), add(im, skewRe), table + w);
      storeTurned(b + 4 * run, add(re, skewIm), sub(im, skewRe), table + 4 * w);
      re = mulAdd(mulAdd(r0, c2, outerSumRe), c1, innerSumRe);
      im = mulAdd(mulAdd(i0, c2, outerSumIm), c1, innerSumIm);
      skewRe = sub(mul(s2, outerRe), mul(s1, innerRe));
      skewIm = sub(mul(s2, outerIm), mul(s1, innerIm));
      storeTurned(b + 2 * run, sub(re, skewIm), add(im, skewRe), table + 2 * w);
      storeTurned(b + 3 * run, add(re, skewIm), sub(im, skewRe), table + 3 * w);
    }
  }
}

/** Any odd radix, by its definition; outputs k and radix − k share their sums. */
function passOdd(x: usize, y: usize, gap: usize, run: usize, table: usize, radix: usize): void {
  for (let p: usize = 0; p < gap; p += run) {
    for (let a = x + p, b = y + radix * p, end = a + run; a < end; a += 32, b += 32) {
      for (let k: usize = 0; k + k < radix; k++) {
        let re = v128.load(a),
          im = v128.load(a, 16);
        let skewRe = f64x2.splat(0),
          skewIm = skewRe;
        for (let j: usize = 1, turn = k; j + j < radix; j++) {
          const w = table + turn * (gap >> 1);
          const c = v128.load64_splat(w),
            s = v128.load64_splat(w, 8);
          const near = a + j * gap,
            far = a + (radix - j) * gap;
          re = mulAdd(re, c, add(v128.load(near), v128.load(far)));
          im = mulAdd(im, c, add(v128.load(near, 16), v128.load(far, 16)));
          skewRe = mulAdd(skewRe, s, sub(v128.load(near), v128.load(far)));
          skewIm = mulAdd(skewIm, s, sub(v128.load(near, 16), v128.load(far, 16)));
          turn = turn + k < radix ? turn + k : turn + k - radix;
        }
        storeTurned(b + k * run, sub(re, skewIm), add(im, skewRe), table + k * (p >> 1));
        if (k)
          storeTurned(
            b + (radix - k) * run,
            add(re, skewIm),
            sub(im, skewRe),
            table + (radix - k) * (p >> 1),
          );
      }
    }
  }
}

/** The forward transform of x, with y as a second buffer. Returns whichever of the two holds the result. */
export function stockham(n: i32, x: usize, y: usize, table: usize): usize {
  let run: usize = 32;
  for (let rest = n; rest > 1;) {
    let radix = rest % 4 === 0 ? 4 : 2;
    while (rest % radix) radix++;
    const gap = (<usize>(n / radix)) << 5;
    if (radix === 4) pass4(x, y, gap, run, table);
    else if (radix === 2) pass2(x, y, gap, run, table);
    else if (radix === 5) pass5(x, y, gap, run, table);
    else passOdd(x, y, gap, run, table, radix);
    const result = y;
    y = x;
    x = result;
    run *= radix;
    rest /= radix;
  }
  return x;
}
