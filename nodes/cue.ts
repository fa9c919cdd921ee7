import { isList, isObject } from '../src/data/from-plain';
import { CHUNK_WEIGHT, isChunk } from '../src/live/chunks';
import type { Cue } from '../src/live/calibration/cue';
import { cueOptions } from '../src/live/calibration/cue-plan';
import type { LivePredictions } from '../src/live/calibration/feedback';
import { tallyOf } from '../src/live/calibration/reports';
import { wallTime } from '../src/live/sample-clock';
import { Visit, type News } from '../src/live/calibration/visit';
import { isLiveChunk, isPredictions } from '../src/pipeline/accept';
import { isModel } from '../src/pipeline/model';
import type { Score } from '../src/pipeline/score';
import { defineNode } from './runtime/glue/define-node';
import type { Message, Tone } from './runtime/glue/definition';
import { isClick, says } from './runtime/live/commands';
import { openScreen } from './runtime/live/cue-routes';
import { leadsToPack } from './runtime/live/downstream';

const TICK_MS = 20;
const NO_NEWS: News = { cues: [] };

const isLive = (payload: unknown): payload is LivePredictions =>
  isPredictions(payload) && isList((payload as { times?: unknown }).times);

function statusOf({ phase, label = '', trial, trials }: Cue): [string, Tone] {
  if (phase === 'paused') return ['paused: no stream', 'warning'];
  if (phase === 'done') return [`done: ${trials} trials`, 'ok'];
  return phase === 'cancelled' ? [phase, 'idle'] : [`${trial} of ${trials}: ${phase} ${label}`.trim(), 'busy'];
}

/** Takes what comes back from the model and its training. Undefined for any other message. */
function feedBack(visit: Visit, msg: Message): News | undefined {
  const { payload } = msg;
  if (isLive(payload)) return visit.takePredictions(payload, wallTime());
  if (msg.decision) throw new Error("Wire bci-model's outputs to this node, not bci-decision's.");
  if (isModel(payload)) visit.takeModel(payload.rehearsal);
  else if (isScore(payload)) visit.takeScore(payload);
  else if (!isPredictions(payload)) return says(msg, 'practice') ? visit.start('practice', wallTime()) : undefined;
  return NO_NEWS;
}

function isScore(value: unknown): value is Score {
  return isObject(value) && isList(value.confusion) && isList(value.caveats) && Number.isFinite(value.accuracy);
}

export = defineNode({
  type: 'bci-cue',
  role: 'input',
  options: cueOptions,
  input: 'live chunks, commands, and feedback from bci-model',
  outputs: ['chunks with markers', 'cues', 'the score of a practice'],
  button: true,
  start(host) {
    const { RED, id, options } = host;
    const visit = new Visit(options, () => options.feedback || leadsToPack(RED, id, 0));
    const screen = openScreen(RED, id, {
      view: () => visit.view(wallTime()),
      isInUse: () => visit.isInUse(wallTime()),
      act: options.buttons ? (action) => RED.nodes.getNode(id)?.receive({ payload: action }) : undefined,
    });
    const place = (): object => (options.feedback ? { bciVisit: visit.place } : {});
    let timer: NodeJS.Timeout | undefined;
    let hasWarned = false;

    const announce = ({ cues, score }: News): void => {
      if (visit.isBusy) timer ??= setInterval(() => announce(visit.tick(wallTime())), TICK_MS);
      else timer = void clearInterval(timer);
      if (cues.length > 0) screen.refresh();
      for (const cue of cues) {
        const { phase, label } = cue;
        const calibration = phase === 'done' || phase === 'cancelled' ? phase : 'running';
        const payload = phase === 'imagine' ? label : `phase:${phase}`;
        host.emit({ topic: 'cue', payload, cue, calibration, ...place() }, 1);
        host.throttledStatus(...statusOf(cue));
      }
      if (score) host.emit({ topic: 'score', payload: score }, 2);
      if (score && score.state !== 'running') host.throttledStatus(`${score.state}: ${tallyOf(score)}`);
    };
    const command = (msg: Message): News => {
      if (says(msg, 'stop') || (isClick(msg) && visit.isRunning)) return visit.stop(wallTime());
      if (!isLive(msg.payload)) return visit.start('calibration', wallTime());
      if (!hasWarned) host.warn('Live predictions are reaching this node. Turn on Feedback to show them.');
      hasWarned = true;
      return NO_NEWS;
    };

    host.status('ready', 'idle');
    return {
      weight: () => CHUNK_WEIGHT,
      isLive: ({ payload }) => isLiveChunk(payload) || isLive(payload),
      input(msg, reply) {
        // A Catch node's message still has the payload that failed.
        if (options.feedback && isObject(msg.error)) return visit.takeFailure();
        // Raw rows are a wiring mistake, to be named rather than taken for a start.
        if (!isChunk(msg.payload) && !isList(msg.payload))
          return announce((options.feedback && feedBack(visit, msg)) || command(msg));
        delete msg.bciVisit;
        const passed = visit.pass(msg.payload, wallTime(), msg.complete === true);
        reply(passed.chunk, 0, { calibration: passed.state, ...place() });
        announce(passed);
      },
      close() {
        clearInterval(timer);
        screen.close();
      },
    };
  },
});
