// All of a Recording, Trials or Features but its numbers: as the header holds it, and back again.
import * as v from 'valibot';
import { createFeatures, createRecording, createTrials, type TrialParts } from '../../../data/create';
import { channelKinds, channelNames, groupsOf, indicesOfKind, labelsOf, sampleCount } from '../../../data/describe';
import { sourcesOf, sourcesSchema } from '../../../data/provenance';
import type { Band, Data, Signal, Trial } from '../../../data/types';
import { trailSchema } from '../../../pipeline/trail';
import { checked } from '../results';

const Finite = v.pipe(v.number(), v.finite());
const Count = v.pipe(v.number(), v.safeInteger(), v.minValue(1));
const Texts = v.array(v.string());
const Group = v.union([v.string(), Finite]);

const BandSchema = v.pipe(
  v.object({
    name: v.string(),
    channels: v.pipe(Texts, v.nonEmpty()),
    kinds: Texts,
    blocks: v.optional(v.array(Count)),
    scalp: v.optional(v.object({ electrodes: v.pipe(Texts, v.nonEmpty()), patterns: v.array(Finite) })),
  }),
  v.check(({ channels, kinds }) => channels.length === kinds.length, 'every channel needs one kind'),
  v.check(
    ({ channels, blocks = [] }) => blocks.reduce((sum, size) => sum + size, 0) <= channels.length,
    'the blocks hold more channels than there are',
  ),
  v.check(
    (band) =>
      !band.scalp || band.scalp.patterns.length === band.scalp.electrodes.length * indicesOfKind(band, 'eeg').length,
    'the patterns need a number for each electrode and component',
  ),
);
const SIGNAL = { rate: Finite, bands: v.pipe(v.array(BandSchema), v.nonEmpty()), samples: Count };
const TRIALS = {
  labels: v.optional(Texts),
  groups: v.optional(v.array(Group)),
  sources: sourcesSchema,
  timing: v.pipe(v.array(v.object({ start: Finite, end: Finite, anchor: Finite, span: Finite })), v.nonEmpty()),
};
const OutlineSchema = v.variant('kind', [
  v.object({
    kind: v.literal('recording'),
    ...SIGNAL,
    events: v.array(v.object({ onset: Finite, duration: Finite, label: v.string() })),
    segments: v.array(v.object({ start: Finite, end: Finite, group: Group })),
    sources: sourcesSchema,
  }),
  v.object({ kind: v.literal('trials'), ...SIGNAL, ...TRIALS }),
  v.object({ kind: v.literal('features'), names: v.pipe(Texts, v.nonEmpty()), ...TRIALS }),
]);
const HistorySchema = v.object({
  origin: v.optional(v.record(v.string(), v.union([v.string(), Finite, v.boolean(), Texts]))),
  trail: trailSchema,
});

export type Outline = v.InferOutput<typeof OutlineSchema>;
type SignalOutline = Exclude<Outline, { kind: 'features' }>;

export function checkOutline(header: unknown): Outline & v.InferOutput<typeof HistorySchema> {
  checked(HistorySchema, header, 'Its history is not sound');
  return checked(OutlineSchema, header, 'Its header is not sound') as ReturnType<typeof checkOutline>;
}

function trialOutline(trials: readonly Trial[]): TrialParts {
  const timing = trials.map(({ start, end, anchor, span }) => ({ start, end, anchor, span }));
  return { labels: labelsOf(trials), groups: groupsOf(trials), timing, sources: sourcesOf(trials) };
}

function bandOutline({ name, channels, kinds, blocks, scalp }: Band): object {
  return { name, channels, kinds, blocks, scalp: scalp && { ...scalp, patterns: [...scalp.patterns.data] } };
}

export function outlineOf(data: Data): object {
  if (data.kind === 'features') return { kind: data.kind, names: data.names, ...trialOutline(data.trials) };
  const signal = { kind: data.kind, rate: data.rate, bands: data.bands.map(bandOutline) };
  if (data.kind === 'trials') return { ...signal, samples: data.length, ...trialOutline(data.trials) };
  const segments = data.segments.map(({ start, end, group }) => ({ start, end, group }));
  return { ...signal, samples: sampleCount(data), events: data.events, segments, sources: sourcesOf(data.segments) };
}

/** The rows that `assemble` needs. */
export function sizeOf(outline: Outline): [rows: number, length: number] {
  if (outline.kind === 'features') return [1, outline.timing.length * outline.names.length];
  const channels = outline.bands.reduce((sum, band) => sum + band.channels.length, 0);
  return [channels, outline.samples * (outline.kind === 'trials' ? outline.timing.length : 1)];
}

function assembleSignal(outline: SignalOutline, rows: readonly Float64Array[]): Signal {
  const named = outline as unknown as Signal;
  const parts = { ...outline, rows, channels: channelNames(named), kinds: channelKinds(named) };
  const signal = parts.kind === 'trials' ? createTrials({ ...parts, length: parts.samples }) : createRecording(parts);
  const bands = signal.bands.map((band, index): Band => {
    const { blocks, scalp } = outline.bands[index];
    if (!scalp) return { ...band, blocks };
    const { electrodes, patterns } = scalp;
    const size = { rows: patterns.length / electrodes.length, cols: electrodes.length };
    return { ...band, blocks, scalp: { electrodes, patterns: { ...size, data: Float64Array.from(patterns) } } };
  });
  return { ...signal, bands };
}

export function assemble(outline: Outline, rows: readonly Float64Array[]): Data {
  if (outline.kind !== 'features') return assembleSignal(outline, rows);
  const values = { rows: outline.timing.length, cols: outline.names.length, data: rows[0] };
  return createFeatures({ ...outline, values });
}
