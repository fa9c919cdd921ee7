// The sidebar's BCI tab. It asks for the selected node's figures only while it can be seen.
import type { Traces } from '../../../../src/plots/figure';
import type { Preview } from '../../../runtime/preview/types';
import { ask, editor, isOurs, problemOf, type EditorNode } from '../red';
import { Panel } from './panel';
import './sidebar.css';

const PAUSE_MS = { live: 150, still: 700, failed: 5000 };
const SELECT = "Select one of the pack's nodes to see what it last produced.";
const OPENED = 'bci-sidebar-opened';

class Sidebar {
  readonly panel = new Panel((name) => this.move(name));
  private node: EditorNode | undefined;
  private version = '';
  private isLive = false;
  private timer: number | undefined;
  /** Counts the requests for a preview, so that the answer to an old one is dropped. */
  private asked = 0;
  private readonly moving = new Set<string>();

  constructor() {
    this.panel.select(undefined, SELECT);
  }

  /** The last of the pack's nodes stays in view while another kind is selected, as to click an Inject node. */
  follow(): void {
    const ours = editor.view.selection().nodes?.filter(isOurs) ?? [];
    if (ours.length === 1 && ours[0] !== this.node) this.select(ours[0]);
  }

  /** On a tab where nothing has been selected, it shows the score, or else the first of the pack's nodes. */
  suggest(): void {
    const z = editor.workspaces.active();
    if (this.node?.z === z && editor.nodes.node(this.node.id) === this.node) return;
    const ours = editor.nodes.filterNodes({ z }).filter(isOurs);
    this.select(ours.find(({ type }) => type === 'bci-evaluate') ?? ours[0]);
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
        const page = panel.views.find(({ figure }) => figure === 'traces')?.page ?? 0;
        const preview = await ask<Preview>(node, 'preview', { known: this.version, page });
        if (turn !== this.asked) return;
        [this.version, this.isLive] = [preview.version, preview.isLive];
        if (preview.isLive) pause = PAUSE_MS.live;
        this.show(preview);
      }
    } catch (error) {
      if (turn !== this.asked) return;
      [this.version, pause] = ['', PAUSE_MS.failed];
      const notice = `The figures cannot be shown. ${problemOf(error, 'the permission bci.read')}`;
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
    if (preview.isLive || !preview.hasSamples) return;
    for (const { page, place, figure } of this.panel.views) if (page + place > 0) void this.move(figure!);
  }

  /** One request at a time for each figure, and one more if its controls moved meanwhile. */
  private async move(name: string): Promise<void> {
    if (this.isLive) return void (this.version = '');
    if (this.moving.has(name)) return;
    const viewNow = (): object => this.panel.views.find(({ figure }) => figure === name) ?? {};
    const [node, version, view] = [this.node!, this.version, viewNow()];
    this.moving.add(name);
    const traces = await ask<Traces | null>(node, 'traces', view).catch(() => null);
    this.moving.delete(name);
    if (node !== this.node) return;
    if (traces && version === this.version) this.panel.showTraces(traces);
    if (version !== this.version || JSON.stringify(view) !== JSON.stringify(viewNow())) await this.move(name);
  }
}

/** Once in each browser, as soon as there is a node to see. After that, Node-RED reopens the tab that was left open. */
function openOnce(): void {
  let isUsed = false;
  editor.nodes.eachNode((node) => void (isUsed ||= isOurs(node)));
  if (!isUsed || localStorage.getItem(OPENED)) return;
  localStorage.setItem(OPENED, 'true');
  editor.sidebar.show('bci');
}

/** Node-RED 4 has room for four tabs' buttons, and hides the rest in a menu. An order that the user has set stays. */
function bringForward(): void {
  if (RED.settings.get('editor.sidebar.order', undefined)) return;
  const button = $('#red-ui-tab-bci-link-button');
  if (button.is(':hidden')) button.siblings(':visible').not('.red-ui-tab-link-button-menu').last().hide();
  button.show().prependTo(button.parent());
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
  editor.events.on('flows:loaded', bringForward);
  let settling: number | undefined;
  // An import tells of each node, and of its tab before them.
  for (const name of ['flows:loaded', 'workspace:change', 'nodes:add']) {
    editor.events.on(name, () => {
      clearTimeout(settling);
      settling = window.setTimeout(() => (sidebar.suggest(), openOnce()));
    });
  }
  editor.events.on('deploy', () => sidebar.panel.redraw());
  editor.events.on('view:selection-changed', () => sidebar.follow());
  editor.events.on('nodes:change', (node) => sidebar.changed(node));
  editor.events.on('nodes:remove', (node) => sidebar.removed(node));
}
