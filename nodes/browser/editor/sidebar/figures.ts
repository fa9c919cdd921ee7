// A list of figures, which redraws only those that have changed.
import { figureHtml } from '../../../../src/plots/draw';
import type { Figure, View } from '../../../../src/plots/figure';
import { TraceBrowser } from './browser';

/** A large drawing is made at this share of its width and scaled up, so that its text and height grow too. */
const LARGE_SHARE = 0.55;

export interface Frame {
  readonly width: number;
  /** Set where one figure fills the window. */
  readonly height?: number;
  readonly canMove: boolean;
  /** Adds to a figure that has just been drawn. */
  decorate(element: HTMLElement, figure: Figure): void;
}

function elementOf(figure: Figure, { width, height }: Frame): HTMLElement {
  const template = document.createElement('template');
  template.innerHTML = figureHtml(figure, height ? Math.round(width * LARGE_SHARE) : width).source;
  return template.content.firstElementChild as HTMLElement;
}

export class FigureList {
  readonly element = $('<div class="bci-figures">');
  private readonly browsers = new Map<string, TraceBrowser>();
  /** Each figure's element, with what it was drawn from. */
  private drawn: { key: string; element: HTMLElement; figure: Figure }[] = [];

  constructor(private readonly onMove: (name: string) => void) {}

  get views(): View[] {
    return [...this.browsers.values()].map(({ view }) => view);
  }

  /** As they are seen, with their gain. */
  get figures(): Figure[] {
    return this.drawn.map(({ figure }) => (figure.kind === 'traces' ? this.browsers.get(figure.name)!.figure : figure));
  }

  clear(): void {
    for (const browser of this.browsers.values()) browser.close();
    this.browsers.clear();
    this.element.empty();
    this.drawn = [];
  }

  show(figures: readonly Figure[], frame: Frame): void {
    const ink = this.element.css('color');
    this.drawn = figures.map((figure, index) => {
      const key = JSON.stringify([figure, frame, ink]);
      if (key === this.drawn[index]?.key) return this.drawn[index];
      const browser = figure.kind === 'traces' && this.browser(figure.name);
      if (browser) browser.show(figure, { ...frame, ink }, frame.canMove);
      const element = browser ? browser.element[0] : elementOf(figure, frame);
      if (!element.querySelector('.bci-enlarge')) {
        $('<button type="button" class="bci-enlarge"><i class="fa fa-expand"></i></button>')
          .attr({ title: 'Open large', 'aria-label': 'Open large' })
          .appendTo(element);
      }
      frame.decorate(element, figure);
      return { key, element, figure };
    });
    this.arrange(this.drawn.map(({ element }) => element));
  }

  private browser(name: string): TraceBrowser {
    if (!this.browsers.has(name)) this.browsers.set(name, new TraceBrowser(name, () => this.onMove(name)));
    return this.browsers.get(name)!;
  }

  /** An element that stays is not touched, so that an open list or a drag goes on. */
  private arrange(elements: readonly HTMLElement[]): void {
    const [body] = this.element;
    elements.forEach((element, index) => {
      const old = body.children[index];
      if (!old) body.append(element);
      else if (old !== element) old.replaceWith(element);
    });
    while (body.children.length > elements.length) body.lastElementChild!.remove();
  }
}
