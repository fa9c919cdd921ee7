// Cues for a subject whose eyes are closed.
import type { Cue } from '../../../src/live/calibration/cue';

const [HIGH_HZ, LOW_HZ] = [880, 440];
const SECONDS = 0.25;

let isAllowed = false;
let audio: AudioContext | undefined;
let isWanted = false;
/** The trial whose class is lit. */
let lit: number | undefined;

export const isMuted = (): boolean => !isAllowed;

/** A browser plays nothing before a click, and Safari only from a context that began in one. */
export function unmute(): void {
  isAllowed = true;
  if (isWanted) void (audio ??= new AudioContext()).resume();
}

function play(frequency: number): void {
  const context = (audio ??= new AudioContext());
  const [tone, volume] = [new OscillatorNode(context, { frequency }), new GainNode(context)];
  volume.gain.setValueAtTime(0.3, context.currentTime).linearRampToValueAtTime(0, context.currentTime + SECONDS);
  tone.connect(volume).connect(context.destination);
  tone.start();
  tone.stop(context.currentTime + SECONDS);
}

/** A pause, a cancel or a lost link ends a cue too, so that nobody is left sitting with closed eyes. */
export function sound({ phase, trial }: Cue, hasSound: boolean): void {
  const next = phase === 'imagine' && hasSound ? trial : undefined;
  if (next !== lit && isAllowed) play(next === undefined ? LOW_HZ : HIGH_HZ);
  [lit, isWanted] = [next, hasSound];
}
