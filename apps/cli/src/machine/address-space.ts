// V8 reserves 10 GB of address space for a WebAssembly memory, so that the processor checks its bounds.
// Many clusters allow less (ulimit -v). A flag makes V8 check the bounds itself, but only when Node starts.
import { setFlagsFromString } from 'node:v8';
import { procFile } from './proc.js';

export const SMALL_RESERVATION = '--disable-wasm-trap-handler';

/** Under a larger limit, the reservations of rail and of Node itself leave room for any run. */
const TIGHT_BYTES = 2 ** 35;
const PAGE_BYTES = 2 ** 16;
const MOST_PAGES = 2 ** 16;
/** The kernels hold the operands of one operation, and the rest of a run needs several times that. */
const KERNELS_PART = 1 / 5;

function limitInBytes(): number {
  return Number(/^Max address space +(\d+)/m.exec(procFile(process.pid, 'limits'))?.[1] ?? Infinity);
}

/** Whether Node should be started again, with {@link SMALL_RESERVATION} in NODE_OPTIONS, where workers find it too. */
export function needsSmallReservation(): boolean {
  return (
    limitInBytes() < TIGHT_BYTES &&
    !process.env.NODE_OPTIONS?.includes(SMALL_RESERVATION) &&
    process.allowedNodeEnvironmentFlags.has(SMALL_RESERVATION)
  );
}

/** With that flag V8 still reserves up to 4 GB if it can, which may leave nothing for the run. */
export function capKernelMemory(): void {
  const pages = Math.floor((KERNELS_PART * limitInBytes()) / PAGE_BYTES);
  if (pages < MOST_PAGES) setFlagsFromString(`--wasm-max-mem-pages=${pages}`);
}
