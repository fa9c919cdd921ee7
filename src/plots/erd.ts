// Event-related desynchronisation and synchronisation: each class's power around its cues, against the rest before.
import { classesOf, labelsOf, listed, plural } from '../data/describe';
import type { RecordingData, Trial, TrialsData } from '../data/types';
import { locate, overlapTest } from '../data/windows';
import { range, sum } from '../linalg/matrix';
import type { EpochOptions } from '../stages/epochs';
import { Morlet } from '../signal/morlet';
import { median } from './d3';
import { spread, stretch } from './excerpt';
import { firstOf, rounded, sentences, type Maps } from './figure';
import { eegOrAll } from './spectra';

/** In seconds from the cue. It ends early, so that the wavelet does not reach the cue's own response. */
const BASELINE = [-1, -0.2] as const;
const STEP = 0.05;
const LATEST = 6;
const FREQUENCIES = range(31).map((at) => at + 5);
const MOTOR = ['c3', 'c4'];
const [MOST_CLASSES, MOST_CHANNELS] = [4, 4];
/** Multiplications that a figure may take. */
const BUDGET = 5e8;

/** C3 and C4, or all of a small headset. */
function channelsOf(band: RecordingData['bands'][number]): number[] {
  const eeg = eegOrAll(band);
  const motor = MOTOR.flatMap((name) => eeg.filter((index) => band.channels[index].toLowerCase() === name));
  return motor.length > 0 ? motor : eeg.slice(0, eeg.length > MOST_CHANNELS ? 2 : MOST_CHANNELS);
}

/** To the end of the trial, or of the cue where that lasts longer. */
function lastTime(recording: RecordingData, trials: readonly Trial[], end: number): number {
  const anchors = new Set(trials.map(({ anchor }) => anchor));
  const cues = recording.events.filter((event) => anchors.has(locate(recording, event).sample));
  return Math.min(LATEST, Math.max(1, end, median(cues.map(({ duration }) => duration)) ?? 0));
}

/** None where the trials have no cue with signal before it. */
export function erdMaps(recording: RecordingData, data: TrialsData, { mode, end }: EpochOptions): Maps[] {
  const { rate, segments } = recording;
  const frequencies = FREQUENCIES.filter((frequency) => frequency < 0.45 * rate);
  if (mode !== 'cues' || recording.bands.length > 1 || frequencies.length < 2) return [];
  const [whole] = recording.bands;
  const channels = channelsOf(whole);
  const band = whole.mix ? whole : { ...whole, rows: channels.map((index) => whole.rows[index]) };
  // Half as many cycles as hertz gives every frequency the same span of time.
  const wavelets = frequencies.map((frequency) => new Morlet(frequency, frequency / 2, rate));
  const reach = Math.max(...wavelets.map((wavelet) => wavelet.reach));
  const [step, first] = [Math.max(1, Math.round(STEP * rate)), Math.round(BASELINE[0] * rate)];
  const count = Math.floor((lastTime(recording, data.trials, end) * rate - first) / step) + 1;
  const times = range(count).map((at) => (first + at * step) / rate);
  const length = (count - 1) * step + 2 * reach + 1;
  const startOf = ({ anchor }: Trial): number => anchor + first - reach;
  const usable = data.trials.filter((trial) =>
    segments.some((segment) => startOf(trial) >= segment.start && startOf(trial) + length <= segment.end),
  );
  const all = classesOf(labelsOf(usable));
  const classes = all.slice(0, MOST_CLASSES);
  const cost = classes.length * channels.length * frequencies.length * count * 2 * reach;
  const members = classes.map((name) =>
    spread(
      usable.filter(({ label }) => label === name),
      Math.max(10, Math.floor(BUDGET / cost)),
    ),
  );
  const resting = times.filter((time) => time <= BASELINE[1]).length;
  const maps = classes.flatMap((name, index) => {
    const totals = channels.map(() => frequencies.map(() => new Float64Array(count)));
    for (const trial of members[index]) {
      const rows = stretch(recording, band, startOf(trial), length);
      totals.forEach((total, place) => {
        const row = rows[whole.mix ? channels[place] : place];
        // What is left of a large offset after the wavelet's cut-off would pass for slow power.
        const centred = row.map((value) => value - row[0]);
        wavelets.forEach((wavelet, line) => {
          for (let at = 0; at < count; at++) total[line][at] += wavelet.power(centred, reach + at * step);
        });
      });
    }
    return totals.map((total, place) => ({
      label: `${name} at ${whole.channels[channels[place]]} (${plural(members[index].length, 'trial')})`,
      values: total.map((powers) => {
        const baseline = sum(powers.subarray(0, resting)) / resting;
        return Array.from(powers, (power) => (baseline > 0 ? Math.round(1000 * (power / baseline - 1)) / 10 : 0));
      }),
    }));
  });
  if (maps.length === 0) return [];
  const isBusy = overlapTest(data.trials.map(({ anchor, end: last }) => ({ start: anchor, end: last })));
  const crowded = usable.filter(({ anchor }) => isBusy(anchor + first, anchor + BASELINE[1] * rate)).length;
  const unshown = data.trials.length - usable.length;
  return [
    {
      kind: 'maps',
      name: 'erd',
      title: 'ERD and ERS',
      note: sentences(
        `The change in power from ${-BASELINE[0]} to ${-BASELINE[1]} s before the cue. Blue is a fall (ERD): an imagined hand lowers 8 to 30 Hz on the opposite side.`,
        crowded > 0 && `The baseline is no rest: for ${plural(crowded, 'trial')} it lies within the trial before.`,
        unshown > 0 && `Without ${plural(unshown, 'trial')} too near an end of the recording.`,
        whole.name && `The signal was filtered to ${whole.name}, so read only that band.`,
        !channels.some((index) => MOTOR.includes(whole.channels[index].toLowerCase())) &&
          `There is no C3 or C4, so it shows ${listed(channels.map((index) => whole.channels[index]))}. Pick others with bci-channels.`,
        firstOf(classes.length, all.length),
      ),
      x: { label: 'time from the cue (s)', values: times.map((time) => rounded(time, 6)) },
      y: { label: 'frequency (Hz)', values: frequencies },
      limit: 100,
      unit: '%',
      columns: Math.min(2, channels.length),
      maps,
    },
  ];
}
