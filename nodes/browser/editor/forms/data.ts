// bci-epochs offers the recording's events, and bci-channels its channels.
import { parseList } from '../../../../src/options/syntax';
import { extendForm } from '../form';
import { chipsOf, offersFor, setText, textOf, type Chip } from './chips';
import { outlineAt } from './upstream';

const notYet = (what: string): JQuery => $('<em>').text(`Run the flow once, and its ${what} are offered here.`);

/** Adds `entry` to the list in the field `name`, or takes out the items that `isIt`. */
function listChip(name: string, text: string, entry: string, isIt: (item: string) => boolean): Chip {
  const items = (): string[] => parseList(textOf(name));
  const isOn = (): boolean => items().some(isIt);
  return {
    text,
    isOn,
    click: () => setText(name, (isOn() ? items().filter((item) => !isIt(item)) : [...items(), entry]).join(', ')),
    problem: text.includes(',') || text !== text.trim() || !text ? 'A list cannot hold this name.' : undefined,
  };
}

extendForm('bci-epochs', async (node) => {
  const offers = offersFor('events');
  const events = (await outlineAt(node))?.events;
  if (!events) return void offers.append(notYet('events'));
  const chips = events.map(([label, count]) => {
    // The class follows the last =, so an event with one in its name must be given a class.
    const entry = label.includes('=') ? `${label}=${label.replaceAll('=', ' ')}` : label;
    return {
      ...listChip('events', label, entry, (item) => item.replace(/\s*=[^=]*$/, '') === label),
      detail: `×${count}`,
    };
  });
  offers.append(chips.length > 0 ? chipsOf('events', chips) : $('<em>').text('The last data had no events.'));
});

extendForm('bci-channels', async (node) => {
  const places = ['pick', 'drop'].map((name) => ({ name, offers: offersFor(name) }));
  const outline = await outlineAt(node);
  if (!outline) return void places[0].offers.append(notYet('channels'));
  for (const { name, offers } of places) {
    const chips = outline.channels.map((channel, at) => ({
      ...listChip(name, channel, channel, (item) => item.toLowerCase() === channel.toLowerCase()),
      detail: outline.kinds[at] === 'eeg' ? undefined : outline.kinds[at],
    }));
    offers.append(chipsOf(name, chips));
  }
});
