// What bci-model does with each message.
import { plural } from '../../../src/data/describe';
import { isList, plainKind } from '../../../src/data/from-plain';
import { Predictor } from '../../../src/live/decide/predictor';
import { applyModel, liveWarnings, modelWarnings, predictOptions } from '../../../src/live/decide/predictor/apply';
import type { OptionSpecs } from '../../../src/options/spec';
import { isLiveChunk } from '../../../src/pipeline/accept';
import { isModel, type Model } from '../../../src/pipeline/model';
import { openModel } from '../../../src/pipeline/model-file';
import { starter } from '../../../src/pipeline/starter';
import { modelBreakWarnings } from '../../../src/pipeline/trail';
import type { Centres } from '../../../src/stages/stage';
import { finishInSlices } from '../../../src/tasks/pause';
import type { Behaviour, Host, Message, Reply } from '../glue/definition';
import { accept } from '../glue/input';
import { LiveStatus } from './live-status';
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
  starter: {
    kind: 'choice',
    default: 'none',
    choices: { none: 'none', hands: 'hands: left against right, from C3 and C4' },
    label: 'Starter',
    help: 'A model that ships with the pack, and decides until your own arrives. It knows no rest, so let it move nothing that could do harm.',
  },
  ...predictOptions,
} as const satisfies OptionSpecs;

export class Keeper implements Behaviour {
  private model: Model | undefined;
  private readonly predictor: Predictor;
  private readonly stored: StoredModel | undefined;
  /** The running means of `recentre`, for trials that come one at a time. */
  private readonly centres: Centres = { use: 'prediction', known: new Map() };
  private readonly live: LiveStatus;
  private streamsUntil = 0;
  private refusedAt = -Infinity;

  constructor(private readonly host: Host<typeof modelOptions>) {
    const { path, hop, gate, starter: name } = host.options;
    this.predictor = new Predictor(hop, { isGated: gate === 'on' });
    this.live = new LiveStatus(host, name !== 'none');
    if (name !== 'none') this.use(starter(name));
    host.status(name === 'none' ? 'no model yet' : `starter: ${name}`, 'idle');
    const onLoad = (model: Model): void => {
      this.use(model);
      host.finished(`loaded: ${this.describe(model)}`, [
        ...modelBreakWarnings(model.history.lost),
        ...liveWarnings(model, host.options),
      ]);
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
      this.centres.known.clear();
      predictor.reset(msg.reset === 'stream' ? 'stream' : 'means');
      if (!plainKind(payload)) return host.status('reset');
    }
    // A stream cannot afford a look at the file for each chunk, and relies on the polling.
    await (plainKind(payload) === 'recording' ? this.stored?.busy : this.stored?.refresh());
    if (this.isLive(msg)) return this.slide(msg, reply);
    const data = await accept(msg, ['recording', 'trials', 'features'], host.signal);
    if (!this.model) throw this.noModel();
    const { predictions, warnings } = await applyModel(this.model, data, host.options, this.centres, host.runner);
    host.finished(
      `${predictions.starter ? 'starter ' : ''}predicted ${plural(predictions.labels.length, predictions.times ? 'window' : 'trial')}`,
      warnings,
    );
    reply(predictions);
  }

  isLive({ payload }: Message): boolean {
    return isChunk(payload, this.model, this.host.options, performance.now() < this.streamsUntil);
  }

  async close(): Promise<void> {
    this.live.rest();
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
    this.centres.known.clear();
    this.predictor.use(this.model.chain);
  }

  private async keep(model: Model, reply: Reply): Promise<void> {
    if (!this.stored) this.use(model);
    await this.stored
      ?.save(model, () => this.use(model))
      .catch((error: Error) => {
        throw new Error(`${error.message} The new model is in use, but will not survive a restart.`);
      });
    this.host.finished(`${this.stored ? 'saved' : 'kept'}: ${this.describe(model)}`, [
      ...modelWarnings(model),
      ...liveWarnings(model, this.host.options),
    ]);
    reply(model, 1);
  }

  private async slide({ payload: chunk, complete }: Message, reply: Reply): Promise<void> {
    const isMarked = isLiveChunk(chunk);
    // A stream may well run before its calibration ends. Unmarked data could be a recording, which must not vanish.
    if (!this.model && !isMarked && (chunk as { events?: unknown[] }).events?.length) throw this.noModel();
    this.live.rest();
    const slid = await finishInSlices(this.predictor.push(chunk), this.host.signal);
    const skipped = this.model ? this.live.show(slid, this.predictor.isResampling, Boolean(complete)) : 0;
    if (this.model && !isMarked) this.streamsUntil = performance.now() + STREAM_MS;
    if (!this.model && !isMarked && performance.now() > this.refusedAt + NAG_MS) {
      this.refusedAt = performance.now();
      throw this.noModel();
    }
    if (slid.predictions) reply(slid.predictions, 0, skipped > 0 ? { skipped } : undefined);
  }
}
