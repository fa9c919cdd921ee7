// Traces on a canvas, which keeps up with a stream where SVG would not.
import UPlot from 'uplot';
import 'uplot/dist/uPlot.min.css';
import { svg } from '../../../../src/plots/draw';
import { FONT, widest } from '../../../../src/plots/draw/text';
import { rowHeight, TRACE_COLOURS, tracesLegend } from '../../../../src/plots/draw/traces';
import type { Traces } from '../../../../src/plots/figure';

const TYPE = `${FONT['font-size']}px ${FONT['font-family']}`;
const FAINT = '#8883';
/** Of a large figure's height, what its title, controls and axis take. */
const AROUND = 190;

export interface Look {
  readonly width: number;
  /** Of the window that it fills, if it does. */
  readonly height?: number;
  readonly ink: string;
}

function dataOf({ times, rows, before = [] }: Traces): UPlot.AlignedData {
  const lifted = (row: Traces['rows'][number], index: number): (number | null)[] =>
    row.map((value) => (value === null ? null : value - index));
  return [[...times], ...before.map(lifted), ...rows.map(lifted)];
}

function drawEvents(plot: UPlot, { events }: Traces, ink: string): void {
  const { ctx, bbox } = plot;
  const ratio = UPlot.pxRatio;
  ctx.save();
  Object.assign(ctx, { strokeStyle: TRACE_COLOURS.event, fillStyle: ink, lineWidth: 1.2 * ratio });
  Object.assign(ctx, {
    font: `${FONT['font-size'] * ratio}px ${FONT['font-family']}`,
    textAlign: 'left',
    textBaseline: 'top',
  });
  let free = 0;
  for (const { time, label } of events) {
    const x = plot.valToPos(time, 'x', true);
    if (x < bbox.left - 1 || x > bbox.left + bbox.width) continue;
    ctx.beginPath();
    ctx.moveTo(x, 0);
    ctx.lineTo(x, bbox.top + bbox.height);
    ctx.stroke();
    if (x < free) continue;
    ctx.fillText(label, x + 3 * ratio, ratio);
    free = x + ctx.measureText(label).width + 6 * ratio;
  }
  ctx.restore();
}

export class TracePlot {
  readonly element = document.createElement('div');
  private readonly legend = this.element.appendChild(document.createElement('div'));
  private plot: UPlot | undefined;
  private figure!: Traces;
  private layout = '';

  show(figure: Traces, look: Look): void {
    const { width } = look;
    this.figure = figure;
    this.legend.innerHTML = svg(tracesLegend(figure, width), width).source;
    const layout = JSON.stringify([figure.channels, figure.xLabel, Boolean(figure.before), look]);
    if (this.plot && layout === this.layout) return this.plot.setData(dataOf(figure));
    this.close();
    this.layout = layout;
    this.plot = new UPlot(this.options(look), dataOf(figure), this.element);
  }

  close(): void {
    this.plot?.destroy();
    this.plot = undefined;
  }

  private options({ width, height = 0, ink }: Look): UPlot.Options {
    const { channels, rows, before = [], xLabel } = this.figure;
    const axis = { stroke: ink, font: TYPE, labelFont: TYPE, ticks: { show: false }, gap: 4 };
    const line = (stroke: string) => (): UPlot.Series => ({
      stroke,
      width: 1,
      pxAlign: false,
      points: { show: false },
    });
    return {
      width,
      height: Math.max(height - AROUND, (rows.length + 1) * rowHeight(this.figure)) + 48,
      padding: [14, 12, 0, 0],
      legend: { show: false },
      cursor: { y: false, points: { show: false } },
      scales: { x: { time: false }, y: { range: [-rows.length, 1] } },
      axes: [
        { ...axis, label: xLabel, size: 18, labelSize: 16, space: 44, grid: { stroke: FAINT, width: 1 } },
        {
          ...axis,
          size: Math.min(widest(channels), width / 3) + 8,
          grid: { show: false },
          splits: () => channels.map((_, index) => -index),
          values: () => [...channels],
        },
      ],
      series: [{}, ...before.map(line(TRACE_COLOURS.before)), ...rows.map(line(TRACE_COLOURS.trace))],
      hooks: { draw: [(plot) => drawEvents(plot, this.figure, ink)] },
    };
  }
}
