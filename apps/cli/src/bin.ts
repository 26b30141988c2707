#!/usr/bin/env node
import { capKernelMemory, needsSmallReservation, SMALL_RESERVATION } from './machine/address-space.js';
import { ignoreHangUp, isDetached } from './machine/hang-up.js';
import { followLauncher, relaunch } from './machine/relaunch.js';
import { main } from './main.js';
import { guardStreams } from './terminal/output.js';
import { tuneEngine } from './tune-engine.js';

if (isDetached()) ignoreHangUp();
followLauncher();
tuneEngine();
capKernelMemory();
guardStreams();
const status = await (needsSmallReservation() ? relaunch(SMALL_RESERVATION) : main(process.argv.slice(2)));
if (status !== 0) process.exitCode = status;
