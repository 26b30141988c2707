export type { AxisOptions } from './axis.js';
export { colorScale, type ColorScale } from './color-scale.js';
export { lineChart, type LineChartOptions } from './line-chart.js';
export { htmlPage, type Page, type PageBlock, type PageDownload, type PageFigure } from './page.js';
export type { PageCell, PageTable } from './page-table.js';
export type { ReferenceSlope, Series } from './series.js';
export { sliceFigure, type SliceFigureOptions } from './slice-figure.js';
export { slicePixels, slicePng, type Pixels, type SliceImageOptions } from './slice-image.js';
export type { Slice } from './slice.js';
