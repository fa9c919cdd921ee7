// Shows how one node stands, and its figures: all in the sidebar, or one over the whole window.
import { sheet } from '../../../../src/plots/draw/sheet';
import type { Figure, Patterns, Traces, View } from '../../../../src/plots/figure';
import type { Preview } from '../../../runtime/preview/types';
import { download, saveText } from '../download';
import type { EditorNode } from '../red';
import { FigureList } from './figures';
import { asChosen, isPending, toggle } from './picking';
import { Summary } from './summary';

const [NARROWEST, WIDEST] = [200, 900];
const SAVED_WIDTH = 800;
const PENDING = 'Your choice of components needs a deploy. Then run the flow again.';
const CHANGED = 'This node has changes that are not deployed yet.';
const HOW_TO_PICK = 'Click a component to remove or keep it.';
const ONE_BAND = 'To pick components by clicking, put this node ahead of the filter bank.';

export class Panel {
  readonly element = $('<div class="bci-sidebar">');
  private readonly heading = $('<h3>');
  private readonly summary = new Summary((format) => this.save(format));
  private readonly notice = $('<div class="bci-notice" role="status">');
  private readonly list: FigureList;
  /** All but the heading. It moves into the dialog while a figure is large. */
  private readonly content = $('<div>');
  private readonly dialog = $<HTMLDialogElement>('<dialog class="bci-large">');
  /** The large figure: its name, and how many of that name come before it. */
  private large: { name: string; after: number } | undefined;
  private node: EditorNode | undefined;
  private preview: Preview | undefined;
  private components: Patterns | undefined;

  constructor(onMove: (name: string) => void) {
    this.list = new FigureList(onMove);
    this.element.append(this.heading, this.content.append(this.summary.element, this.notice, this.list.element));
    const pick = (event: JQuery.TriggeredEvent): void => {
      if (event.type === 'keydown' && event.key !== 'Enter' && event.key !== ' ') return;
      event.preventDefault();
      event.stopPropagation();
      const clicked = Number(event.currentTarget.dataset.component);
      toggle(this.node!, this.components!, clicked);
      this.content.find(`[data-component="${clicked}"]`)[0]?.focus({ preventScroll: true });
    };
    this.content.on('click keydown', '[data-component][role="button"]', pick);
    this.content.on('click', '.bci-enlarge', ({ currentTarget }) => this.enlarge($(currentTarget).parent().index()));
    const close = $('<button type="button" class="red-ui-button bci-close">Close</button>');
    this.dialog
      .append(close.on('click', () => this.dialog[0].close()))
      // The editor's shortcuts would act on the flow behind it.
      .on('keydown', (event) => event.stopPropagation())
      .on('close', () => this.shrink());
    // A redraw changes the height, which must not be observed within the same frame.
    const observer = new ResizeObserver(() => requestAnimationFrame(() => this.redraw()));
    for (const own of [this.heading, this.dialog]) observer.observe(own[0]);
  }

  get views(): View[] {
    return this.list.views;
  }

  /** Clears it for another node, or for none. */
  select(node: EditorNode | undefined, notice: string): void {
    this.node = node;
    this.dialog[0].close();
    this.list.clear();
    this.element.scrollTop(0);
    this.show({ version: '', isLive: false, figures: [], notice });
  }

  /** An answer leaves out what has not changed. */
  show(preview: Preview): void {
    const isSame = !preview.moving && !preview.figures;
    if (isSame && JSON.stringify(preview.condition) === JSON.stringify(this.preview?.condition)) return;
    this.preview = { ...(isSame && this.preview), ...preview, figures: preview.figures ?? this.preview?.figures };
    this.redraw();
  }

  showTraces(traces: Traces): void {
    const figures = this.preview!.figures!.map((figure) => (figure.name === traces.name ? traces : figure));
    this.show({ ...this.preview!, figures });
  }

  redraw(): void {
    const { node, preview, large } = this;
    if (!preview) return;
    const { options = {}, hasSamples = false } = preview;
    const all = [...(preview.moving ?? []), ...(preview.figures ?? [])];
    this.heading.text(node ? node.name || node._def.paletteLabel : 'BCI');
    const isIca = node?.type === 'bci-ica' && all.length > 0;
    this.describe(preview, all.length > 0, isIca && isPending(node, options));
    const chosen = large ? all.filter(({ name }) => name === large.name).slice(large.after, large.after + 1) : all;
    const isComponents = (figure: Figure): figure is Patterns => isIca && figure.kind === 'patterns';
    const figures = chosen.map((own) => (isComponents(own) ? (this.components = asChosen(own, node!, options)) : own));
    const width = large ? this.content.width()! : Math.min(WIDEST, this.heading.width()!);
    this.list.show(figures, {
      width: Math.floor(Math.max(NARROWEST, width)),
      height: large && Math.floor(this.dialog.height()!),
      canMove: hasSamples,
      decorate: (element, figure) => isComponents(figure) && makePickable(element, figure.groups.length === 1),
    });
  }

  private describe(preview: Preview, hasFigures: boolean, isPicked: boolean): void {
    const { condition = { warnings: [] }, downloads = [], isLive } = preview;
    const { outdatedBy, tone } = condition;
    const isOld = Boolean(outdatedBy && !isLive && preview.figures?.length);
    const svg = hasFigures ? [{ format: 'svg', label: 'SVG' }] : [];
    const old = isOld ? `Out of date: ${outdatedBy} since these figures were made.` : undefined;
    this.summary.show(condition, old, this.large ? svg : [...downloads, ...svg]);
    this.list.element.toggleClass('bci-faded', isOld);
    let notice = this.node?.changed && hasFigures ? CHANGED : (preview.notice ?? '');
    if (!hasFigures && tone === 'error') notice = '';
    else if (!hasFigures && outdatedBy?.endsWith('failed')) notice = `Nothing reached this node: ${outdatedBy}.`;
    if (isPicked) notice = PENDING;
    this.notice
      .text(notice)
      .toggleClass('bci-pending', isPicked)
      .toggle(notice !== '');
  }

  private save(format: string): Promise<void> | void {
    const { id, type } = this.node!;
    if (format !== 'svg') return download(`${encodeURIComponent(id)}/download`, { format });
    saveText(sheet(this.list.figures, '', SAVED_WIDTH, 'light'), `${type}.svg`, 'image/svg+xml');
  }

  private enlarge(index: number): void {
    const names = this.list.figures.map(({ name }) => name);
    this.large = { name: names[index], after: names.slice(0, index).filter((own) => own === names[index]).length };
    this.dialog.append(this.content).appendTo('#red-ui-editor')[0].showModal();
    this.redraw();
  }

  private shrink(): void {
    this.large = undefined;
    this.element.append(this.content);
    this.redraw();
  }
}

function makePickable(element: HTMLElement, canPick: boolean): void {
  $('<p>')
    .text(canPick ? HOW_TO_PICK : ONE_BAND)
    .insertAfter($(element).children('figcaption'));
  if (!canPick) return;
  for (const card of element.querySelectorAll<SVGElement>('[data-component]'))
    $(card).attr({ role: 'button', tabindex: 0, 'aria-pressed': card.dataset.removed ?? 'false' });
}
