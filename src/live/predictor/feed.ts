// One model's view of a stream: its channels, through the filters that run ahead of its windows.
import { FlatError } from '../../data/covariance';
import type { Band, Predictions, Quality, TrialsData } from '../../data/types';
import { windowQuality } from '../../data/window-quality';
import type { Filter } from '../../kernels/types';
import { compile, type Compiled } from '../../pipeline/compile';
import { roughness, unitWarnings } from '../../pipeline/fingerprints';
import type { Chain } from '../../pipeline/model';
import { checkRate, matchNames } from '../../pipeline/shape';
import { predictWith, Workspace } from '../../pipeline/steps';
import type { Centres } from '../../stages/stage';
import { PIECE, RunningFilter, Tape } from './tape';

/** Rows of the stream on a tape of their own. Bands that differ only after the windows are cut share one. */
interface Lane {
  /** Each row's place in the stream; -1 for a channel that it lacks and the model does not need. */
  readonly places: readonly number[];
  readonly filters: readonly Filter[];
  readonly tape: Tape;
  running: RunningFilter[][];
}

export class Feed {
  readonly length: number;
  /** The first channel that was flat or railed in the last window. */
  faulty: string | undefined;
  /** Not yet passed on. */
  readonly warnings: string[] = [];
  private isSized = false;
  private readonly compiled: Compiled;
  private readonly template: TrialsData;
  private readonly lanes: Lane[];
  private readonly watched: number[];

  constructor(
    private readonly chain: Chain,
    private readonly raw: Tape,
    private readonly names: readonly string[],
    private readonly rate: number,
  ) {
    const { template, channels, needed } = (this.compiled = compile(chain));
    if (template.kind !== 'trials')
      throw new Error('This model was trained on plain features, so it cannot take signals. Send it features.');
    checkRate(chain.input, rate);
    const places = matchNames(chain.input, names, (index) => needed.has(index));
    this.length = template.length;
    this.watched = [...needed].map((index) => places[index]);
    raw.keepAtLeast(this.length);
    const known = new Map<string, Lane>();
    this.lanes = template.bands.map(({ before }, band) => {
      const lane = {
        places: channels[band].map((index) => places[index]),
        filters: before.filter(({ pad }) => pad === 0),
      };
      const key = JSON.stringify(lane);
      if (!known.has(key)) known.set(key, { ...lane, tape: new Tape(lane.places.length, this.length), running: [] });
      return known.get(key)!;
    });
    // A zero-phase filter needs the future, so the nearest that can be done live is to run it over each window.
    const bands = template.bands.map((band): Band => ({
      ...band,
      before: [],
      after: [...band.before.filter(({ pad }) => pad > 0), ...band.after],
    }));
    this.template = { ...template, bands };
    this.restart();
  }

  /** Begins again from the oldest sample that the stream still has. */
  restart(): void {
    for (const lane of new Set(this.lanes)) {
      lane.tape.restart(this.raw.origin);
      lane.running = lane.places.map(() => lane.filters.map((filter) => new RunningFilter(filter)));
    }
    this.catchUp();
  }

  catchUp(): void {
    const { raw } = this;
    for (const { places, tape, running } of this.lanes) {
      while (tape.end < raw.end) {
        const [from, count] = [tape.end - raw.origin, Math.min(PIECE, raw.end - tape.end)];
        const at = tape.extend(count);
        places.forEach((place, row) => {
          if (place < 0) return;
          const samples = tape.rows[row].subarray(at, at + count);
          samples.set(raw.rows[place].subarray(from, from + count));
          for (const filter of running[row]) filter.run(samples);
        });
      }
    }
  }

  /** For the window that begins at this sample of the stream. */
  predict(start: number, centres: Centres): Predictions {
    const { chain, lanes, length, template } = this;
    const cut = new Map([...new Set(lanes)].map((lane) => [lane, lane.tape.window(start, length)]));
    const bands = template.bands.map((band, index) => ({ ...band, rows: cut.get(lanes[index])! }));
    const window = { ...template, bands, starts: [0] };
    const [times, quality] = [[(start + length) / this.rate], this.quality(start)];
    if (!this.isSized && quality === 'ok') {
      const rows = this.watched.map((place) => this.raw.rows[place]);
      this.warnings.push(...unitWarnings(chain.roughness, roughness(rows, [start - this.raw.origin], length)));
      this.isSized = true;
    }
    // A faulty window must not drag the running mean away.
    const workspace = new Workspace({
      centres: quality === 'ok' ? centres : { ...centres, known: new Map(centres.known) },
    });
    try {
      const { classes, labels, probabilities, decisions } = predictWith(
        window,
        chain.steps,
        workspace,
        this.compiled.next,
      );
      return { classes, labels, probabilities, ...(decisions && { decisions }), times, quality: [quality] };
    } catch (error) {
      if (!(error instanceof FlatError)) throw error;
      const classes = [...(chain.steps.at(-1)!.params as { classes: string[] }).classes];
      return {
        classes,
        labels: [classes[0]],
        probabilities: [classes.map(() => 1 / classes.length)],
        times,
        quality: [quality === 'ok' ? 'flat' : quality],
      };
    }
  }

  private quality(start: number): Quality {
    const first = start - this.raw.origin;
    for (const place of this.watched) {
      const found = windowQuality(this.raw.rows[place], first, this.length, this.rate);
      this.faulty = found === 'ok' ? undefined : this.names[place];
      if (found !== 'ok') return found;
    }
    return 'ok';
  }
}
