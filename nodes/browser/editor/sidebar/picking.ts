// Excluding ICA components by clicking them.
import type { RawOptions } from '../../../../src/options/spec';
import { parseList, parseNumbers } from '../../../../src/options/syntax';
import type { Pattern, Patterns } from '../../../../src/plots/figure';
import { editor, type EditorNode } from '../red';

/** As the stage has it: patterns at a smaller angle than this cosine are the same component. */
const SAME = 0.95;
const SETTINGS = ['rule', 'exclude', 'picks'];

export interface Picks {
  readonly channels: readonly string[];
  readonly patterns: Readonly<Record<string, readonly number[]>>;
}

const textOf = (value: unknown): string =>
  typeof value === 'object' && value ? JSON.stringify(value) : `${value ?? ''}`.trim();
const ruleOf = ({ rule, exclude }: RawOptions): string => textOf(rule) || (textOf(exclude) ? 'none' : 'blinks');

export function readPicks(value: unknown): Picks | undefined {
  try {
    const picks = JSON.parse(textOf(value)) as Picks;
    return Array.isArray(picks.channels) && Object.values(picks.patterns).every(Array.isArray) ? picks : undefined;
  } catch {
    return undefined;
  }
}

/** The numbers in a list that may be half typed. */
export function numbersIn(value: unknown): number[] {
  return parseList(textOf(value)).flatMap((item) => {
    try {
      return parseNumbers(item);
    } catch {
      return [];
    }
  });
}

/** The component that a pick means: the one with its pattern, whatever its number is now. */
function meant(number: number, picks: Picks | undefined, { electrodes, groups }: Patterns): number | undefined {
  const picked = picks?.patterns[number];
  if (!picked) return number;
  const places = picks.channels.map((name) =>
    electrodes.findIndex((own) => own.toLowerCase() === `${name}`.toLowerCase()),
  );
  const cosines = groups[0].patterns.map(({ weights }) => {
    const pairs = places.flatMap((place, at) => (place < 0 ? [] : [[picked[at], weights[place]]]));
    const product = (a: number, b: number): number => pairs.reduce((total, pair) => total + pair[a] * pair[b], 0);
    return Math.abs(product(0, 1)) / Math.sqrt(product(0, 0) * product(1, 1)) || 0;
  });
  const best = Math.max(...cosines);
  return best >= SAME ? cosines.indexOf(best) + 1 : undefined;
}

/** Whether the node's choice of components differs from the one that ran. */
export function isPending(node: EditorNode, ran: RawOptions): boolean {
  return SETTINGS.some((name) => textOf(node[name]) !== textOf(ran[name]));
}

/** The figure as it will be once the node's present settings are deployed. */
export function asChosen(figure: Patterns, node: EditorNode, ran: RawOptions): Patterns {
  if (!isPending(node, ran) || figure.groups.length > 1) return figure;
  const picks = readPicks(node.picks);
  const picked = numbersIn(node.exclude).map((number) => meant(number, picks, figure));
  const byRule = ({ removed }: Pattern): string | undefined =>
    ruleOf(node) === ruleOf(ran) && removed !== 'picked' ? removed : undefined;
  const patterns = figure.groups[0].patterns.map((own) => ({
    ...own,
    removed: picked.includes(own.component) ? 'picked' : byRule(own),
  }));
  return { ...figure, groups: [{ heading: '', patterns }] };
}

/** Makes the removed components, with or without the clicked one, the node's picks. It can be undone. */
export function toggle(node: EditorNode, { electrodes, groups }: Patterns, clicked: number): void {
  // An open form would not know of the change.
  if ($('.red-ui-tray').length > 0) return void RED.notify('Close the form to pick components.', 'warning');
  if (editor.nodes.workspace(node.z)?.locked)
    return void RED.notify('This flow is locked. Unlock it to pick components.', 'warning');
  const removed = groups[0].patterns.filter((own) => Boolean(own.removed) !== (own.component === clicked));
  if (removed.length === groups[0].patterns.length)
    return void RED.notify('One component must stay, or no signal is left.', 'warning');
  const picks: Picks = {
    channels: electrodes,
    patterns: Object.fromEntries(removed.map((own) => [own.component, own.weights])),
  };
  const changes = Object.fromEntries(SETTINGS.map((name) => [name, node[name]]));
  editor.history.push({ t: 'edit', node, changes, changed: node.changed, dirty: editor.nodes.dirty() });
  Object.assign(node, {
    rule: 'none',
    exclude: removed.map(({ component }) => component).join(', '),
    picks: removed.length > 0 ? JSON.stringify(picks) : '',
    changed: true,
    dirty: true,
  });
  editor.editor.validateNode(node);
  editor.nodes.dirty(true);
  editor.events.emit('nodes:change', node);
  editor.view.redraw();
}
