// The sidebar's BCI tab. It asks for the selected node's figures only while it can be seen.
import type { Traces } from '../../../src/plots/figure';
import type { Preview } from '../../preview/types';
import { ask, editor, isOurs, type EditorNode } from '../red';
import { Panel } from './panel';
import './sidebar.css';

const PAUSE_MS = { live: 150, still: 700, failed: 5000 };
const SELECT = "Select one of the pack's nodes to see what it last produced.";

function problem({ status }: JQuery.jqXHR): string {
  if (status === 401 || status === 403) return 'Seeing the data needs the permission bci.read.';
  return status ? `Node-RED did not give the figures (status ${status}).` : 'Node-RED cannot be reached.';
}

class Sidebar {
  readonly panel = new Panel(() => this.move());
  private node: EditorNode | undefined;
  private version = '';
  private isLive = false;
  private timer: number | undefined;
  /** Counts the requests for a preview, so that the answer to an old one is dropped. */
  private asked = 0;
  private isMoving = false;

  constructor() {
    this.panel.select(undefined, SELECT);
  }

  /** The last of the pack's nodes stays in view while another kind is selected, as to click an Inject node. */
  follow(): void {
    const ours = editor.view.selection().nodes?.filter(isOurs) ?? [];
    if (ours.length === 1 && ours[0] !== this.node) this.select(ours[0]);
  }

  changed(node: EditorNode): void {
    if (node === this.node) this.panel.redraw();
  }

  removed(node: EditorNode): void {
    if (node === this.node) this.select(undefined);
  }

  async poll(): Promise<void> {
    const { node, panel } = this;
    const turn = ++this.asked;
    let pause = PAUSE_MS.still;
    clearTimeout(this.timer);
    if (!node) return;
    try {
      if (panel.element.is(':visible') && panel.element.width()! > 0 && !document.hidden) {
        const preview = await ask<Preview>(node, 'preview', { known: this.version, page: panel.view.page });
        if (turn !== this.asked) return;
        [this.version, this.isLive] = [preview.version, preview.isLive];
        if (preview.isLive) pause = PAUSE_MS.live;
        if (preview.moving) this.show(preview);
      }
    } catch (error) {
      if (turn !== this.asked) return;
      [this.version, pause] = ['', PAUSE_MS.failed];
      const notice =
        error instanceof Error ? `It could not be drawn. ${error.message}` : problem(error as JQuery.jqXHR);
      panel.show({ version: '', isLive: false, figures: [], notice });
    }
    this.timer = window.setTimeout(() => void this.poll(), pause);
  }

  private select(node: EditorNode | undefined): void {
    [this.node, this.version] = [node, ''];
    this.panel.select(node, node ? 'Drawing…' : SELECT);
    void this.poll();
  }

  private show(preview: Preview): void {
    this.panel.show(preview);
    const { page, place } = this.panel.view;
    if (!preview.isLive && page + place > 0 && preview.hasSamples) void this.move();
  }

  /** One request at a time, and one more if the controls moved meanwhile. */
  private async move(): Promise<void> {
    if (this.isLive) return void (this.version = '');
    if (this.isMoving) return;
    const [node, version, view] = [this.node!, this.version, this.panel.view];
    this.isMoving = true;
    const traces = await ask<Traces | null>(node, 'traces', view).catch(() => null);
    this.isMoving = false;
    if (node !== this.node) return;
    if (traces && version === this.version) this.panel.showTraces(traces);
    if (version !== this.version || JSON.stringify(view) !== JSON.stringify(this.panel.view)) await this.move();
  }
}

export function addSidebar(): void {
  const sidebar = new Sidebar();
  editor.actions.add('bci:show-sidebar', () => editor.sidebar.show('bci'));
  editor.sidebar.addTab({
    id: 'bci',
    label: 'BCI',
    name: 'BCI',
    iconClass: 'fa fa-area-chart',
    action: 'bci:show-sidebar',
    pinned: true,
    enableOnEdit: true,
    content: sidebar.panel.element,
    onchange: () => setTimeout(() => void sidebar.poll()),
  });
  editor.events.on('view:selection-changed', () => sidebar.follow());
  editor.events.on('nodes:change', (node) => sidebar.changed(node));
  editor.events.on('nodes:remove', (node) => sidebar.removed(node));
}
