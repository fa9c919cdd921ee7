// Runs a stage that learns nothing over a stream. The stage writes its recipe once, and each chunk goes through that.
import type { Chunk } from '../../data/chunk';
import { channelKinds, channelNames, summary } from '../../data/describe';
import { readPlain } from '../../data/from-plain';
import { mixRows } from '../../data/samples';
import type { Band, RecordingData } from '../../data/types';
import { toNumbers } from '../../linalg/matrix';
import type { Options } from '../../options/spec';
import type { Transform } from '../../stages/stage';
import { finish } from '../../tasks/pause';
import { layoutOf, lengthOf, Timeline } from '../chunks';
import { RunningFilter } from '../decide/predictor/tape';

interface Recipe {
  readonly layout: string;
  readonly bands: readonly Band[];
  readonly channels: readonly string[];
  readonly kinds: readonly string[];
  readonly summary: string;
}

export class LiveStage {
  private readonly timeline = new Timeline();
  private recipe: Recipe | undefined;
  /** By band and row. */
  private running: RunningFilter[][][] | undefined;

  constructor(
    private readonly stage: Transform,
    private readonly options: Options,
    private readonly warn: (text: string) => void,
  ) {}

  /** For a status: "8 ch × 2 bands, 250 Hz". */
  get summary(): string | undefined {
    return this.recipe?.summary;
  }

  /** The same piece of the stream, less any samples that came before. Undefined where all of them did. */
  push(payload: unknown): Chunk | undefined {
    const chunk = this.timeline.check(payload);
    const { first, repeated, joint } = this.timeline.place(chunk);
    if (joint !== 'follows') this.running = undefined;
    if (repeated > 0 && repeated === lengthOf(chunk)) return undefined;
    if (chunk.data.length === 0) return { ...chunk, channels: undefined, kinds: undefined };
    const { bands, channels, kinds } = this.recipeFor(chunk);
    const { events, rate } = chunk;
    return {
      ...chunk,
      data: lengthOf(chunk) > 0 ? this.carryOut(bands, chunk.data, repeated) : channels.map(() => []),
      channels: [...channels],
      kinds: [...kinds],
      first: first + repeated,
      ...(joint === 'gap' && { gap: true }),
      ...(events && { events: events.map((event) => ({ ...event, onset: event.onset - repeated / rate })) }),
    };
  }

  private recipeFor(chunk: Chunk): Recipe {
    const layout = layoutOf(chunk);
    if (layout === this.recipe?.layout) return this.recipe;
    [this.recipe, this.running] = [undefined, undefined];
    // Each row holds its own index, so the rows that the stage keeps tell which channels they are.
    const probe = { ...chunk, data: chunk.data.map((_, index) => [index]), events: undefined };
    const context = { step: 0, report: () => undefined, note: () => undefined, warn: this.warn };
    const result = this.stage.apply(finish(readPlain(probe, 'recording')), {}, this.options, context) as RecordingData;
    return (this.recipe = {
      layout,
      bands: result.bands,
      channels: channelNames(result),
      kinds: channelKinds(result),
      summary: summary(result).split(', ').slice(1, 3).join(', '),
    });
  }

  private carryOut(bands: readonly Band[], data: Chunk['data'], from: number): number[][] {
    const running = (this.running ??= bands.map(({ rows, before }) =>
      rows.map(() => before.map((filter) => new RunningFilter(filter))),
    ));
    return bands.flatMap(({ rows, mix }, band) => {
      const filtered = rows.map(([channel], row) => {
        const samples = Float64Array.from(data[channel]).subarray(from);
        for (const filter of running[band][row]) filter.run(samples);
        return samples;
      });
      return mixRows(mix?.[0], filtered).map(toNumbers);
    });
  }
}
