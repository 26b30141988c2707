import { afterEach, expect, test, vi } from 'vitest';
import { loadKernels } from '../src/kernels.js';

afterEach(() => vi.restoreAllMocks());

test.each([
  ['Instance', new RangeError('Out of memory'), /ulimit -v.*--disable-wasm-trap-handler/],
  ['Module', new WebAssembly.CompileError('invalid opcode'), /SIMD is not available/],
])('kernels whose %s cannot be made name the cause', (part, error, message) => {
  vi.spyOn(WebAssembly, part).mockImplementation(function () {
    throw error;
  });
  expect(loadKernels).toThrow(message);
});
