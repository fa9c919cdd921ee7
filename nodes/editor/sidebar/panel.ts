// Shows one node's figures, and redraws only those that have changed.
import { figureHtml } from '../../../src/plots/draw';
import type { Figure, Patterns, Traces, View } from '../../../src/plots/figure';
import type { Preview } from '../../preview/types';
import type { EditorNode } from '../red';
import { TraceBrowser } from './browser';
import { asChosen, isPending, toggle } from './picking';

const [NARROWEST, WIDEST] = [200, 900];
const PENDING = 'Your choice of components needs a deploy. Then run the flow again.';
const HOW_TO_PICK = 'Click a component to remove or keep it.';
const ONE_BAND = 'To pick components by clicking, put this node ahead of the filter bank.';

export class Panel {
  readonly element = $('<div class="bci-sidebar">');
  private readonly heading = $('<h3>').appendTo(this.element);
  private readonly notice = $('<div class="bci-notice" role="status">').appendTo(this.element);
  private readonly body = $('<div class="bci-figures">').appendTo(this.element);
  private readonly traces: TraceBrowser;
  /** Each figure's element, with what it was drawn from. */
  private drawn: { key: string; element: HTMLElement }[] = [];
  private node: EditorNode | undefined;
  private preview: Preview | undefined;
  private components: Patterns | undefined;

  constructor(onMove: () => void) {
    this.traces = new TraceBrowser(onMove);
    const pick = (event: JQuery.TriggeredEvent): void => {
      if (event.type === 'keydown' && event.key !== 'Enter' && event.key !== ' ') return;
      event.preventDefault();
      event.stopPropagation();
      const clicked = Number(event.currentTarget.dataset.component);
      toggle(this.node!, this.components!, clicked);
      this.body.find(`[data-component="${clicked}"]`)[0]?.focus({ preventScroll: true });
    };
    this.body.on('click keydown', '[data-component][role="button"]', pick);
    // A redraw changes the height, which must not be observed within the same frame.
    new ResizeObserver(() => requestAnimationFrame(() => this.redraw())).observe(this.heading[0]);
  }

  get view(): View {
    return this.traces.view;
  }

  /** Clears it for another node, or for none. */
  select(node: EditorNode | undefined, notice: string): void {
    this.node = node;
    this.traces.reset();
    this.element.scrollTop(0);
    this.show({ version: '', isLive: false, figures: [], notice });
  }

  show(preview: Preview): void {
    this.preview = { ...preview, figures: preview.figures ?? this.preview?.figures };
    this.redraw();
  }

  showTraces(traces: Traces): void {
    const figures = this.preview!.figures!.map((figure) => (figure.kind === 'traces' ? traces : figure));
    this.show({ ...this.preview!, figures });
  }

  redraw(): void {
    const { node, preview } = this;
    if (!preview) return;
    const { options = {}, hasSamples = false } = preview;
    const figures = [...(preview.moving ?? []), ...(preview.figures ?? [])];
    this.heading.text(node ? node.name || node._def.paletteLabel : 'BCI');
    const isIca = node?.type === 'bci-ica' && figures.length > 0;
    const pending = isIca && isPending(node, options);
    const notice = pending ? PENDING : (preview.notice ?? '');
    this.notice
      .text(notice)
      .toggleClass('bci-pending', pending)
      .toggle(notice !== '');
    const width = Math.floor(Math.min(WIDEST, Math.max(NARROWEST, this.heading.width()!)));
    const drawn = figures.map((figure, index) => {
      if (figure.kind === 'traces') {
        const key = JSON.stringify([figure, width, hasSamples]);
        if (key !== this.drawn[index]?.key) this.traces.show(figure, width, this.element.css('color'), hasSamples);
        return { key, element: this.traces.element[0] };
      }
      const isComponents = isIca && figure.kind === 'patterns';
      const shown = isComponents ? (this.components = asChosen(figure, node, options)) : figure;
      const key = JSON.stringify([shown, width]);
      if (key === this.drawn[index]?.key) return this.drawn[index];
      const element = elementOf(shown, width);
      if (isComponents) makePickable(element, figure.groups.length === 1);
      return { key, element };
    });
    this.arrange(drawn.map(({ element }) => element));
    this.drawn = drawn;
  }

  /** An element that stays is not touched, so that an open list or a drag goes on. */
  private arrange(elements: readonly HTMLElement[]): void {
    const [body] = this.body;
    elements.forEach((element, index) => {
      const old = body.children[index];
      if (!old) body.append(element);
      else if (old !== element) old.replaceWith(element);
    });
    while (body.children.length > elements.length) body.lastElementChild!.remove();
  }
}

function elementOf(figure: Figure, width: number): HTMLElement {
  const template = document.createElement('template');
  template.innerHTML = figureHtml(figure, width).source;
  return template.content.firstElementChild as HTMLElement;
}

function makePickable(element: HTMLElement, canPick: boolean): void {
  $('<p>')
    .text(canPick ? HOW_TO_PICK : ONE_BAND)
    .insertAfter($(element).children('figcaption'));
  if (!canPick) return;
  for (const card of element.querySelectorAll<SVGElement>('[data-component]'))
    $(card).attr({ role: 'button', tabindex: 0, 'aria-pressed': card.dataset.removed ?? 'false' });
}
