// The CSV of `bci-export`: seconds, microvolts, and no column that has to be guessed at.
import { kindOf } from '../../../../data/channel-kinds';

const RECORDING = /^time\n(.+\n)+marker\nduration\n(marker \d+\nduration \d+\n)*$/;
const TRIALS = /^trial\n(label\n)?(run\n)?time\n/;

/** The role of each column, where the header is of that form. */
export function exportedRoles(names: readonly string[]): string[] | undefined {
  const header = names.map((name) => `${name.replaceAll('\n', ' ')}\n`).join('');
  const time = names.indexOf('time');
  if (TRIALS.test(header)) {
    const roles: Record<string, string> = { trial: 'trial', label: 'trigger', run: 'group', time: 'time' };
    return names.map((name, at) => (at <= time ? roles[name] : kindOf(name)));
  }
  if (!RECORDING.test(header)) return undefined;
  const markers = names.lastIndexOf('marker');
  return names.map((name, at) =>
    at === 0 ? 'time' : at < markers ? kindOf(name) : (at - markers) % 2 ? 'duration' : 'trigger',
  );
}

/** A spreadsheet shows a text that starts with `=` only behind an apostrophe. */
export function unguarded(text: string): string {
  return text.replace(/^'(?=\s*[=+\-@＝＋－＠]|[\t\r])/, '');
}
