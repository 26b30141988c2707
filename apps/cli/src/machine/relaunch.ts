import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { ignoreHangUp, stoppingSignals } from './hang-up.js';

const MARK = 'RAIL_RELAUNCHED';

/** Gives the same command to a new Node with one more option, and ends as that does. Returns its exit status. */
export async function relaunch(option: string): Promise<number> {
  const { NODE_OPTIONS = '' } = process.env;
  // The child ignores SIGHUP, since only this process knows whether a hang-up should stop it.
  const forward = (name: NodeJS.Signals): unknown => child.kill(name === 'SIGHUP' ? 'SIGTERM' : name);
  for (const name of stoppingSignals()) process.on(name, forward);
  const child = spawn(process.execPath, [...process.execArgv, ...process.argv.slice(1)], {
    stdio: ['inherit', 'inherit', 'inherit', 'ipc'],
    env: { ...process.env, NODE_OPTIONS: `${NODE_OPTIONS} ${option}`, [MARK]: '1' },
  });
  const [status, signal] = await once(child, 'exit');
  for (const name of stoppingSignals()) process.off(name, forward);
  if (signal) process.kill(process.pid, signal);
  return status ?? 1;
}

/** In a process that {@link relaunch} has started, makes it stop if its launcher is killed. */
export function followLauncher(): void {
  if (!process.env[MARK]) return;
  ignoreHangUp();
  process.once('disconnect', () => process.kill(process.pid, 'SIGTERM'));
  process.channel?.unref();
}
