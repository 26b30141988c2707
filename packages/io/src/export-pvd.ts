import { InputError } from '@rail/linalg';
import { requireFinite } from '@rail/linalg/internal';

/** One file of a time series. */
export interface SeriesEntry {
  readonly time: number;
  /** From the folder of the `.pvd` file, with / between its parts. */
  readonly path: string;
}

function attribute(text: string): string {
  if (/\p{Cc}/u.test(text))
    throw new InputError(
      `XML cannot hold the control character in ${JSON.stringify(text)}; choose another name.`,
    );
  return text.replace(/[&<>"']/g, (sign) => `&#${sign.charCodeAt(0)};`);
}

/** The `.pvd` file with which ParaView opens `.vtr` files as one time series. */
export function pvdText(entries: readonly SeriesEntry[]): string {
  const lines = entries.map(({ time, path }) => {
    requireFinite(time, 'The time of a file');
    return `    <DataSet timestep="${time}" part="0" file="${attribute(path)}"/>\n`;
  });
  return `<?xml version="1.0" encoding="UTF-8"?>
<VTKFile type="Collection" version="1.0" byte_order="LittleEndian">
  <Collection>
${lines.join('')}  </Collection>
</VTKFile>
`;
}
