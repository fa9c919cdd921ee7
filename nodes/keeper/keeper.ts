// What bci-model does with each message.
import { percent, plural } from '../../src/data/describe';
import { isList, plainKind } from '../../src/data/from-plain';
import { Predictor, type Slid } from '../../src/live/predictor';
import { applyModel, modelWarnings, predictOptions } from '../../src/live/predictor/apply';
import type { OptionSpecs } from '../../src/options/spec';
import { isLiveChunk } from '../../src/pipeline/accept';
import { isModel, type Model } from '../../src/pipeline/model';
import { openModel } from '../../src/pipeline/model-file';
import { modelBreakWarnings } from '../../src/pipeline/trail';
import { finishInSlices } from '../../src/tasks/pause';
import type { Behaviour, Host, Message, Reply } from '../glue/definition';
import { accept } from '../glue/input';
import { isChunk, modelText } from './routing';
import { StoredModel } from './stored-model';

/** The queue holds this many numbers of waiting chunks, whatever their size. */
const NUMBERS_A_PLACE = 200_000;
const NAG_MS = 1000;
/** For this long after a chunk, a plain recording is taken to be the next one. */
const STREAM_MS = 3000;

export const modelOptions = {
  path: {
    kind: 'text',
    default: '',
    label: 'File',
    placeholder: 'in memory only',
    help: 'The JSON file that holds the model. It is loaded at start-up, and again whenever it is replaced.',
  },
  ...predictOptions,
} as const satisfies OptionSpecs;

export class Keeper implements Behaviour {
  private model: Model | undefined;
  private readonly predictor: Predictor;
  private readonly stored: StoredModel | undefined;
  private skipped = 0;
  private streamsUntil = 0;
  private refusedAt = -Infinity;

  constructor(private readonly host: Host<typeof modelOptions>) {
    const { path, hop } = host.options;
    this.predictor = new Predictor(hop);
    host.status('no model yet', 'idle');
    const onLoad = (model: Model): void => {
      this.use(model);
      host.finished(`loaded: ${this.describe(model)}`, modelBreakWarnings(model.history.lost));
      host.preview(model, 1);
    };
    this.stored = path ? new StoredModel(host.resolve(path), host.runner, onLoad, host.fail) : undefined;
  }

  weight({ payload }: Message): number {
    if (plainKind(payload) !== 'recording') return 1;
    const { data } = payload as { data: ArrayLike<unknown> };
    return Math.min(0.5, (100 + data.length * (isList(data[0]) ? data[0].length : 0)) / NUMBERS_A_PLACE);
  }

  async input(msg: Message, reply: Reply): Promise<void> {
    const { host, predictor } = this;
    const { payload } = msg;
    const text = modelText(payload);
    if (isModel(payload)) return this.keep(payload, reply);
    if (text !== undefined) return this.keep(await openModel(text, 'the model in the message', host.runner), reply);
    if (msg.reset) {
      predictor.reset(msg.reset === 'stream' ? 'stream' : 'means');
      if (!plainKind(payload)) return host.status('reset');
    }
    // A stream cannot afford a look at the file for each chunk, and relies on the polling.
    await (plainKind(payload) === 'recording' ? this.stored?.busy : this.stored?.refresh());
    if (isChunk(payload, this.model, host.options, performance.now() < this.streamsUntil))
      return this.slide(payload, reply);
    const data = await accept(msg, ['recording', 'trials', 'features'], host.signal);
    if (!this.model) throw this.noModel();
    const { predictions, warnings } = await applyModel(this.model, data, host.options, predictor.centres, host.runner);
    host.finished(`predicted ${plural(predictions.labels.length, predictions.times ? 'window' : 'trial')}`, warnings);
    reply(predictions);
  }

  async close(): Promise<void> {
    await this.stored?.close();
  }

  private describe({ classes, content }: Model): string {
    return `${classes.join(', ')}; ${plural(content.fingerprints.length, 'trial')}`;
  }

  private noModel(): Error {
    const { path } = this.host.options;
    return new Error(
      `There is no model yet${path && `, and none could be loaded from ${path}`}. Send one from a classifier such as bci-lda.`,
    );
  }

  private use(model: Model): void {
    this.model = model.withoutData();
    this.predictor.use(this.model.chain);
  }

  private async keep(model: Model, reply: Reply): Promise<void> {
    if (!this.stored) this.use(model);
    await this.stored
      ?.save(model, () => this.use(model))
      .catch((error: Error) => {
        throw new Error(`${error.message} The new model is in use, but will not survive a restart.`);
      });
    this.host.finished(`${this.stored ? 'saved' : 'kept'}: ${this.describe(model)}`, modelWarnings(model));
    reply(model, 1);
  }

  private async slide(chunk: unknown, reply: Reply): Promise<void> {
    const isMarked = isLiveChunk(chunk);
    // A stream may well run before its calibration ends. Unmarked data could be a recording, which must not vanish.
    if (!this.model && !isMarked && (chunk as { events?: unknown[] }).events?.length) throw this.noModel();
    const slid = await finishInSlices(this.predictor.push(chunk), this.host.signal);
    if (this.model) this.show(slid);
    if (this.model && !isMarked) this.streamsUntil = performance.now() + STREAM_MS;
    if (!this.model && !isMarked && performance.now() > this.refusedAt + NAG_MS) {
      this.refusedAt = performance.now();
      throw this.noModel();
    }
    if (slid.predictions) reply(slid.predictions, 0, this.skipped > 0 ? { skipped: this.skipped } : undefined);
    if (slid.predictions) this.skipped = 0;
  }

  private show({ predictions, skipped, faulty, warnings = [] }: Slid): void {
    const { host } = this;
    warnings.forEach(host.warn);
    if (skipped > 0 && this.skipped === 0)
      host.warn('Behind the stream by over a second, so stale windows are skipped. If it goes on, lengthen the hop.');
    this.skipped += skipped;
    if (this.skipped > 0) return host.throttledStatus(`behind: skipped ${plural(this.skipped, 'window')}`, 'warning');
    if (!predictions) return;
    const quality = predictions.quality!.at(-1);
    if (quality !== 'ok') return host.throttledStatus(`${faulty ?? 'the signal'} is ${quality}`, 'warning');
    host.throttledStatus(
      `live: ${predictions.labels.at(-1)} ${percent(Math.max(...predictions.probabilities.at(-1)!))}`,
    );
  }
}
