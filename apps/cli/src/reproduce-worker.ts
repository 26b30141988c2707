import { serveTasks } from './pool.js';
import { traceRun } from './reproduce/trace.js';

serveTasks(traceRun);
