// The data that a model begins with, and how other data is matched to it.
import { createRecording } from '../data/create';
import { channelKinds, channelNames, listed } from '../data/describe';
import { recordingSamples, trialSamples } from '../data/samples';
import type { Data, FeaturesData, Kind, Signal, Trial } from '../data/types';
import { pickColumns, range } from '../linalg/matrix';
import { bareName, electrode } from '../signal/montage';

export interface Shape {
  readonly kind: Kind;
  /** Of the channels, band by band, or of the features. */
  readonly names: readonly string[];
  readonly kinds?: readonly string[];
  /** Where the data came already split into bands. */
  readonly bands?: readonly { readonly name: string; readonly channels: readonly string[] }[];
  readonly rate?: number;
  /** Samples in a trial. */
  readonly length?: number;
}

export function shapeOf(data: Data, length?: number): Shape {
  if (data.kind === 'features') return { kind: data.kind, names: data.names };
  const bands = data.bands[0].name && data.bands.map(({ name, channels }) => ({ name, channels }));
  return {
    kind: data.kind,
    names: channelNames(data),
    kinds: channelKinds(data),
    ...(bands && { bands }),
    rate: data.rate,
    length,
  };
}

const areUnnamed = (names: readonly string[]): boolean =>
  names.every((name, index) => name === `ch${index + 1}` || name === `feature ${index + 1}`);

/** Where each of `wanted` is among `names`, or -1. A name that is only alike counts if no other on either side is. */
export function placesOf(wanted: readonly string[], names: readonly string[]): number[] {
  const known = new Map(names.map((name, index) => [name.toLowerCase(), index]));
  const alike = (name: string, among: readonly string[]): number[] =>
    range(among.length).filter((index) => bareName(among[index]) === bareName(name));
  return wanted.map((name) => {
    const same = known.get(name.toLowerCase());
    if (same !== undefined || !electrode(name)) return same ?? -1;
    const found = alike(name, names);
    return found.length === 1 && alike(name, wanted).length === 1 ? found[0] : -1;
  });
}

/** Where each of the shape's names is among `names`; -1 for one that is absent but not needed. */
export function matchNames(shape: Shape, names: readonly string[], isNeeded: (index: number) => boolean): number[] {
  const noun = shape.kind === 'features' ? 'feature' : 'channel';
  if (names.length === shape.names.length && names.every((name, index) => name === shape.names[index]))
    return range(names.length);
  const places = placesOf(shape.names, names);
  const missing = shape.names.filter((_, index) => places[index] < 0 && isNeeded(index));
  // Numbers stand in for names, and mean nothing once the count has changed.
  if (
    (missing.length > 0 && (areUnnamed(names) || areUnnamed(shape.names))) ||
    (areUnnamed(names) && areUnnamed(shape.names))
  ) {
    if (names.length === shape.names.length && !places.some((place) => place >= 0)) return range(names.length);
    if (names.length !== shape.names.length)
      throw new Error(
        `The data has ${names.length} ${noun}s and the model ${shape.names.length} (${listed(shape.names, 6)}). Without names on both, the counts must agree.`,
      );
  }
  if (missing.length > 0)
    throw new Error(`The model needs ${noun} ${listed(missing)}, which the data lacks. It has: ${listed(names, 24)}.`);
  if ([names, shape.names].some((some) => new Set(some.map((name) => name.toLowerCase())).size < some.length))
    throw new Error(`Two ${noun}s have the same name but for letter case, so they cannot be matched to the model's.`);
  return places;
}

export function matchFeatures(shape: Shape, data: FeaturesData): FeaturesData {
  return {
    ...data,
    names: shape.names,
    values: pickColumns(
      data.values,
      matchNames(shape, data.names, () => true),
    ),
  };
}

/** Rows in which each trial's samples lie from `starts[slot]`, with the recipe carried out. */
function finished(data: Signal): Signal {
  if (data.bands.every(({ mix, before, after }) => !mix && before.length + after.length === 0)) return data;
  if (data.kind === 'recording')
    return { ...data, bands: data.bands.map((band) => ({ ...band, rows: recordingSamples(data, band) })) };
  const bands = data.bands.map((band) => {
    const rows = band.channels.map(() => new Float64Array(data.trials.length * data.length));
    let start = 0;
    for (const samples of trialSamples(data, [band])) {
      samples.forEach((row, channel) => rows[channel].set(row, start));
      start += data.length;
    }
    return { ...band, rows };
  });
  const trials = data.trials.map((trial, slot): Trial => ({ ...trial, slot }));
  return { ...data, bands, trials, starts: trials.map(({ slot }) => slot * data.length) };
}

/** The signal with exactly the shape's channels. One that is absent and not needed is all zeros. */
export function matchSignal(shape: Shape, signal: Signal, isNeeded: (index: number) => boolean): Signal {
  // Several bands are matched through their channels' names.
  const [trained, found] = [shape.bands ?? [], signal.bands].map((bands) => bands.length === 1 && bands[0].name);
  if (trained && found && trained !== found)
    throw new Error(
      `The data was filtered to ${found}, and the model was trained on ${trained}. Filter it the same way.`,
    );
  const places = matchNames(shape, channelNames(signal), isNeeded);
  const data = finished(signal);
  const own = data.bands.flatMap((band) => band.rows);
  const blank = places.includes(-1) ? new Float64Array(own[0].length) : own[0];
  const parts = {
    rows: places.map((place) => own[place] ?? blank),
    rate: signal.rate,
    channels: shape.names,
    kinds: shape.kinds,
    bands: shape.bands,
  };
  return { ...data, bands: createRecording(parts).bands };
}
