import { csvTable } from '@rail/io';
import type { Profile } from '@rail/study';
import { distinctHeadings } from '@rail/study/internal';

/** The text of a profile's file: a column for each axis and one for the values. The first axis runs fastest. */
export function profileCsv({ name, axes, values }: Profile): string {
  const axisNames = axes.map((axis) => axis.name);
  const rows = Array.from(values, (value, index) => {
    let rest = index;
    const coordinates = axes.map(({ points }) => {
      const point = points[rest % points.length];
      rest = Math.floor(rest / points.length);
      return point;
    });
    return [...coordinates, value];
  });
  return csvTable([...axisNames, ...distinctHeadings([name], axisNames, 'output.')], rows);
}
