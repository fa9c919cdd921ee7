// The part of bci-source and bci-simulator that plays a stream.
import { lengthOf } from '../../../src/live/chunks';
import { play, type Listener, type PlaybackOptions, type Reel } from '../../../src/live/sources/playback';
import type { Host, Message, Reply } from '../glue/definition';
import { waitingChunks } from '../glue/queue';
import { isClick, says } from './commands';

const MOST_WAITING_CHUNKS = 32;

export class Player {
  private stopper: AbortController | undefined;
  private playing: Promise<void> | undefined;

  constructor(
    private readonly host: Pick<Host, 'throttledStatus' | 'fail'>,
    private readonly options: PlaybackOptions,
  ) {}

  get isPlaying(): boolean {
    return this.stopper !== undefined;
  }

  /** Whether the message asks it to stop. */
  isStop(msg: Message): boolean {
    return this.options.live && (says(msg, 'stop') || (isClick(msg) && this.isPlaying));
  }

  /** It returns once the stream has begun, so that the node can take cues and "stop". */
  async start(reel: Reel, msg: Message, reply: Reply): Promise<void> {
    // The rest of the message goes with every chunk. These would act on the nodes downstream each time.
    for (const key of ['complete', 'calibration', 'reset']) delete msg[key];
    await this.stop();
    const { host } = this;
    const listener: Listener = {
      isBusy: () => waitingChunks() > MOST_WAITING_CHUNKS,
      send(chunk, isLast) {
        const seconds = Math.floor((chunk.first! + lengthOf(chunk)) / chunk.rate);
        if (isLast) host.throttledStatus(`${reel.isOver ? 'played' : 'stopped after'} ${seconds} s`);
        else host.throttledStatus(`playing, ${seconds} s`, 'busy');
        reply(chunk, 0, isLast ? { complete: true } : {});
      },
    };
    this.stopper = new AbortController();
    this.playing = play(reel, this.options, listener, this.stopper.signal)
      .catch((error) => host.fail(error))
      .finally(() => (this.stopper = undefined));
  }

  async stop(): Promise<void> {
    this.stopper?.abort();
    await this.playing;
  }
}
