import { serveTasks } from './pool.js';
import { runTask } from './sweep/task.js';

serveTasks(runTask);
