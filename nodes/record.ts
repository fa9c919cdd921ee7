import { summary } from '../src/data/describe';
import { isObject } from '../src/data/from-plain';
import { CHUNK_WEIGHT, described, isChunk } from '../src/live/chunks';
import type { Cue, VisitPlace } from '../src/live/calibration/cue';
import { isMarkerObject, isMarkerTopic, readMarker } from '../src/live/markers';
import { Recorder, recordOptions, type Finished } from '../src/live/record/recorder';
import { wallTime } from '../src/live/sample-clock';
import { defineNode } from './runtime/glue/define-node';
import type { Message, Reply } from './runtime/glue/definition';
import { isClick, says } from './runtime/live/commands';

const SAVE_MS = 250;

/** Hands the recorder what the message holds, and says whether the recording should start or stop. */
function take(recorder: Recorder, msg: Message): 'start' | 'stop' | undefined {
  const { payload, calibration } = msg;
  const cue = msg.cue as Cue | undefined;
  if (calibration === 'running') recorder.isOn = true;
  if (isChunk(payload)) recorder.add(payload, wallTime(), calibration === undefined);
  else if (cue) {
    const { marker: label, duration, sample, stream } = cue;
    if (label !== undefined) recorder.mark({ label, duration, sample }, wallTime(), stream);
  } else if (isMarkerTopic(msg.topic) || isMarkerObject(payload)) recorder.mark(readMarker(payload), wallTime());
  else if (says(msg, 'stop') || msg.complete === true || (isClick(msg) && recorder.isOn)) return 'stop';
  else if (says(msg, 'start') || isClick(msg)) return 'start';
  else if (typeof payload === 'string') recorder.mark(readMarker(payload), wallTime());
  else throw new Error(`Found ${described(payload)} where it needs a live chunk, a marker, "start" or "stop".`);
  return undefined;
}

export = defineNode({
  type: 'bci-record',
  role: 'output',
  options: recordOptions,
  input: 'live chunks, markers, "start" and "stop"',
  outputs: ['Recording'],
  button: true,
  start(host) {
    const { path } = host.options;
    const recorder = new Recorder({ ...host.options, path: path && host.resolve(path) });
    let cancelled: Finished | undefined;
    let failure: Error | undefined;
    let shown = '';
    const timer = setInterval(async () => {
      const error = await recorder.save();
      if (error && !failure) host.fail(new Error(`${error.message} The recording goes on in memory.`));
      failure = error;
      const progress = recorder.isOn && !error ? recorder.progress : '';
      if (progress && progress !== shown) host.status(progress, 'busy');
      shown = progress;
    }, SAVE_MS);

    const send = ({ recording, path, warnings, error }: Finished, msg: Message, reply: Reply): void => {
      cancelled = undefined;
      for (const key of ['bciHistory', 'calibration', 'complete', 'cue', 'bciVisit']) delete msg[key];
      host.finished(summary(recording.content), warnings);
      reply(recording, 0, path ? { recordingFile: path } : {});
      if (error) throw new Error(`${error.message} The whole recording was sent on, but it is not all on disk.`);
    };
    // Half a calibration must not train over a good model unasked.
    const keep = (finished: Finished): void => {
      cancelled = finished;
      host.status('cancelled: send "stop" to have it anyway', 'warning');
    };

    const finish = async (msg: Message, reply: Reply): Promise<void> => {
      if (recorder.isOn)
        host.warn(`The recording has reached ${host.options.limit} MB. It is sent, and another begins.`);
      const finished = await recorder.finish();
      return msg.calibration === 'cancelled' ? keep(finished) : send(finished, msg, reply);
    };

    // A calibration and the practice after it are one recording, which is sent whenever there is more to learn from.
    let place: VisitPlace | undefined;
    const followVisit = async (visit: VisitPlace, msg: Message, reply: Reply): Promise<void> => {
      const isPractice = visit.kind === 'practice';
      if (msg.calibration === 'running' && visit.run !== place?.run) {
        place = { ...visit, refits: 0 };
        if (isPractice) recorder.resume();
        else await recorder.close().then(({ error }) => error && host.fail(error));
      }
      take(recorder, msg);
      if (!recorder.isOn || visit.run !== place?.run) return;
      const isRefit = visit.refits > place.refits;
      [place, recorder.isOn] = [visit, msg.calibration === 'running'];
      if (recorder.isEmpty) return;
      if (recorder.isFull || (!isPractice && msg.calibration === 'cancelled')) return finish(msg, reply);
      const hasCalibrated = !isPractice && msg.calibration === 'done';
      recorder.isCalibrated ||= hasCalibrated;
      if (hasCalibrated || (isRefit && recorder.isCalibrated)) return send(await recorder.soFar(), msg, reply);
      // A few trials of practice must not train over a good model either.
      if (isRefit && visit.refits === 1) host.warn('No refit, since this recording has no calibration.');
      if (!recorder.isOn) host.status(recorder.progress);
    };

    host.status('ready', 'idle');
    return {
      weight: () => CHUNK_WEIGHT,
      input(msg, reply) {
        if (msg.calibration !== undefined && isObject(msg.bciVisit) && typeof msg.bciVisit.run === 'string')
          return followVisit(msg.bciVisit as unknown as VisitPlace, msg, reply);
        const command = take(recorder, msg);
        const ends = msg.calibration === 'done' || msg.calibration === 'cancelled' || msg.complete === true;
        if (command) recorder.isOn = command === 'start';
        else if (ends) recorder.isOn = false;
        if (command === 'stop' && recorder.isEmpty && cancelled) return send(cancelled, msg, reply);
        if (command !== 'stop' && !recorder.isFull && !(ends && !recorder.isEmpty)) return;
        return finish(msg, reply);
      },
      async close() {
        clearInterval(timer);
        const { error } = await recorder.close();
        if (error) throw error;
      },
    };
  },
});
