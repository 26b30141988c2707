import { join } from 'node:path';
import { Extractor, ExtractorConfig, ExtractorLogLevel } from '@microsoft/api-extractor';
import { folderOf } from './workspace.js';

const REPORTED = { logLevel: ExtractorLogLevel.Warning, addToApiReportFile: true };
const IGNORED = { logLevel: ExtractorLogLevel.None };

/** Whether a package's API report is up to date. With `rewrite`, it is made so. */
export function reportApi(library: string, rewrite: boolean): boolean {
  const folder = folderOf(library);
  const config = ExtractorConfig.prepare({
    packageJsonFullPath: join(folder, 'package.json'),
    configObjectFullPath: undefined,
    configObject: {
      projectFolder: folder,
      mainEntryPointFilePath: join(folder, 'dist/index.d.ts'),
      newlineKind: 'lf',
      compiler: {
        overrideTsconfig: {
          compilerOptions: {
            strict: true,
            module: 'nodenext',
            lib: ['es2023'],
            types: [],
            skipLibCheck: true,
          },
          files: ['dist/index.d.ts'],
        },
      },
      apiReport: {
        enabled: true,
        reportFileName: library,
        reportFolder: folder,
        reportTempFolder: join(folder, '.turbo'),
        includeForgottenExports: true,
      },
      messages: {
        compilerMessageReporting: { default: { logLevel: ExtractorLogLevel.Error } },
        extractorMessageReporting: {
          default: REPORTED,
          'ae-missing-release-tag': IGNORED,
          'ae-unresolved-link': IGNORED,
          'ae-undocumented': IGNORED,
        },
        tsdocMessageReporting: { default: IGNORED },
      },
    },
  });
  const result = Extractor.invoke(config, {
    localBuild: rewrite,
    printApiReportDiff: !rewrite,
    messageCallback: (message) => (message.handled = ['info', 'verbose'].includes(message.logLevel)),
  });
  return result.succeeded;
}
