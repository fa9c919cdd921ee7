// d3 is published only as ES modules, so the build replaces this file's output with a bundle.
export { extent, median, quantile, ticks } from 'd3-array';
export { contours } from 'd3-contour';
export { scaleLinear, scaleLog } from 'd3-scale';
