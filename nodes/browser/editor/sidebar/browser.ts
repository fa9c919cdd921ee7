// Traces, with the controls that move through time and channels, and set the gain.
import type { Traces, View } from '../../../../src/plots/figure';
import { TracePlot, type Look } from './traces';

const [LEAST_GAIN, MOST_GAIN] = [1 / 16, 16];

function amplified(figure: Traces, gain: number): Traces {
  if (gain === 1) return figure;
  const scaled = (rows: Traces['rows']): Traces['rows'] => rows.map((row) => row.map((value) => value && value * gain));
  const spacing = Number((figure.spacing / gain).toPrecision(3));
  return { ...figure, spacing, rows: scaled(figure.rows), before: figure.before && scaled(figure.before) };
}

export class TraceBrowser {
  readonly element = $('<figure>');
  private readonly caption = $('<figcaption>');
  private readonly pages = $('<select aria-label="Channels to show">');
  private readonly place = $('<input type="range" min="0" value="0" aria-label="Place in the data">');
  private readonly note = $('<p>');
  private readonly plot = new TracePlot();
  private pageNames = '';
  private gain = 1;
  private last: { figure: Traces; look: Look } | undefined;

  constructor(
    private readonly name: string,
    onMove: () => void,
  ) {
    const gain = (sign: string, title: string, factor: number): JQuery =>
      $('<button type="button" class="red-ui-button red-ui-button-small">')
        .text(sign)
        .attr({ title, 'aria-label': title })
        .on('click', () => {
          this.gain = Math.min(MOST_GAIN, Math.max(LEAST_GAIN, this.gain * factor));
          this.plot.show(this.figure, this.last!.look);
        });
    const gains = [gain('−', 'Lower the gain', 1 / 2), gain('+', 'Raise the gain', 2)];
    const controls = $('<div class="bci-controls">').append(this.pages, this.place, gains);
    this.element.attr('data-figure', name).append(this.caption, controls, this.plot.element, this.note);
    // The editor would take the arrow keys to move the selected node.
    controls.on('input', onMove).on('keydown', (event) => event.stopPropagation());
  }

  get view(): View {
    return { page: Number(this.pages.val()) || 0, place: Number(this.place.val()) || 0, figure: this.name };
  }

  /** As it is seen. */
  get figure(): Traces {
    return amplified(this.last!.figure, this.gain);
  }

  close(): void {
    this.plot.close();
  }

  show(figure: Traces, look: Look, canMove: boolean): void {
    const { title, note = '', pages, last } = figure;
    this.last = { figure, look };
    this.caption.text(title);
    this.note.text(note).toggle(note !== '');
    if (JSON.stringify(pages) !== this.pageNames)
      this.pages.empty().append(pages.map((name, index) => $('<option>').val(index).text(name)));
    this.pageNames = JSON.stringify(pages);
    this.pages.toggle(canMove && pages.length > 1);
    this.place.attr('max', last).toggle(canMove && last > 0);
    this.plot.show(this.figure, look);
  }
}
