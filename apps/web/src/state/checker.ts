import type { Fault } from '../fault.js';
import type { Attachments, ProblemText } from '../problems/source.js';
import type { Solver } from '../solver/worker.js';
import { spawnSolver, type Thread } from './spawn.js';

/** Looks for faults in problem files in a worker, as a hard one can take long. */
export class Checker {
  private thread?: Thread<Solver>;
  private isBusy = false;

  /** A fault or undefined for each problem. A check that is under way is given up, and never settles. */
  check(problems: readonly ProblemText[], attachments: Attachments): Promise<(Fault | undefined)[]> {
    this.cancel();
    this.isBusy = true;
    return new Promise((resolve) => {
      const crashed = (fault: Fault): void => resolve(problems.map(() => fault));
      const { call } = (this.thread ??= spawnSolver(crashed));
      void Promise.all(problems.map((problem) => call.check(problem, attachments))).then((faults) => {
        this.isBusy = false;
        resolve(faults);
      });
    });
  }

  cancel(): void {
    if (!this.isBusy) return;
    this.thread?.end();
    this.thread = undefined;
    this.isBusy = false;
  }
}
