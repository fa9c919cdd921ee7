// The traces, with the controls that move through time and channels.
import type { Traces, View } from '../../../src/plots/figure';
import { TracePlot } from './traces';

export class TraceBrowser {
  readonly element = $('<figure data-figure="traces">');
  private readonly caption = $('<figcaption>');
  private readonly pages = $('<select aria-label="Channels to show">');
  private readonly place = $('<input type="range" min="0" value="0" aria-label="Place in the data">');
  private readonly note = $('<p>');
  private readonly plot = new TracePlot();
  private pageNames = '';

  constructor(onMove: () => void) {
    const controls = $('<div class="bci-controls">').append(this.pages, this.place);
    this.element.append(this.caption, controls, this.plot.element, this.note);
    // The editor would take the arrow keys to move the selected node.
    controls.on('input', onMove).on('keydown', (event) => event.stopPropagation());
  }

  get view(): View {
    return { page: Number(this.pages.val()) || 0, place: Number(this.place.val()) || 0 };
  }

  reset(): void {
    this.pages.val(0);
    this.place.val(0);
    this.plot.close();
  }

  show(figure: Traces, width: number, ink: string, canMove: boolean): void {
    const { title, note = '', pages, last } = figure;
    this.caption.text(title);
    this.note.text(note).toggle(note !== '');
    if (JSON.stringify(pages) !== this.pageNames)
      this.pages.empty().append(pages.map((name, index) => $('<option>').val(index).text(name)));
    this.pageNames = JSON.stringify(pages);
    this.pages.toggle(canMove && pages.length > 1);
    this.place.attr('max', last).toggle(canMove && last > 0);
    this.plot.show(figure, width, ink);
  }
}
