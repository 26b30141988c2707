// npm run api
import { reportApi } from './api-report.js';
import { LIBRARIES } from './workspace.js';

for (const library of LIBRARIES) if (!reportApi(library, true)) process.exitCode = 1;
