// What the subject's page says between runs, in words for someone who has never heard of a classifier.
import { plural } from '../../data/describe';
import { sum } from '../../linalg/matrix';
import type { Rehearsal } from '../../pipeline/rehearsal';
import type { Score } from '../../pipeline/score';
import { chanceThreshold } from '../../stats/metrics';
import { classesToCue, planCues, type CueOptions } from './cue-plan';
import type { OnlineScore } from './practice';
import type { Report } from './scene';

const INSTRUCTION = 'Imagine each cue while it is green, and rest at the cross. Keep still, with your jaw loose.';
const COMFORT =
  'Luck could have done as well. Many people need several visits, and it says nothing about you. Check the signal, and try again.';
const share = (value: number): string => `${Math.round(100 * value)}%`;

export const LEARNING: Report = {
  title: 'Learning…',
  mood: 'plain',
  lines: ['Thank you. You can move and blink now.'],
};
export const DONE: Report = { title: 'Done', mood: 'plain', lines: ['Thank you.'] };
export const FAILED: Report = {
  title: 'Training failed',
  mood: 'bad',
  lines: ["No new model was made. Node-RED's editor shows why."],
};

export function welcome(options: CueOptions): Report {
  const seconds = sum(planCues({ ...options, seed: 0 }).map(({ duration }) => duration));
  const cues = plural(options.trials * classesToCue(options).length, 'cue');
  return {
    title: 'Ready',
    mood: 'plain',
    lines: [
      `Calibration shows ${cues}, and takes about ${plural(Math.max(1, Math.round(seconds / 60)), 'minute')}.`,
      options.instruction || INSTRUCTION,
    ],
  };
}

function rehearsed({ cues, hits, wrong, falsePerMinute, falseBound, budget, moreRest }: Rehearsal): string[] {
  const rate = Number(falsePerMinute.toPrecision(2));
  const doubt =
    moreRest > 0 ? 'There was too little rest to be sure of that.' : 'That may be more than this flow allows.';
  return [
    `Tried on signal that it had not learned from, it caught ${hits} of ${plural(cues, 'cue')}, and got ${wrong} wrong.`,
    rate > 0 ? `At rest it gave about ${plural(rate, 'false command')} a minute.` : 'At rest it gave no false command.',
    ...(falseBound > budget ? [doubt] : []),
  ];
}

function scored({ accuracy, chance, threshold, caveats }: Score): string[] {
  const luck = threshold === null ? '' : `, and with luck up to ${share(threshold)}`;
  return [
    `It got ${share(accuracy)} right of what it had not seen. Guessing gets ${share(chance)}${luck}.`,
    ...caveats,
  ];
}

export function modelReport(rehearsal: Rehearsal | undefined, score: Score | undefined): Report {
  if (!rehearsal && !score)
    return { title: 'Your model is ready', mood: 'plain', lines: ['It has not been tested. Practice will show.'] };
  const lines = rehearsal ? rehearsed(rehearsal) : scored(score!);
  if (rehearsal?.controls ?? score!.accuracy >= (score!.threshold ?? Infinity))
    return { title: 'It can read you', mood: 'good', lines };
  return { title: 'It cannot read you yet', mood: 'poor', lines: [...lines, COMFORT] };
}

export const tallyOf = ({ hits, trials }: OnlineScore): string => `${plural(hits, 'hit')} of ${trials}`;

export function practiceReport(score: OnlineScore, classes: number, hasFailed: boolean): Report {
  const { hits, wrong, missed, spoiled, falseCommands, restMinutes, delay, refits } = score;
  const answered = hits + wrong;
  const needed = answered > 0 && classes > 1 ? chanceThreshold(1 / classes, answered) : null;
  const beatsLuck = needed !== null && hits / answered >= needed;
  const losses = [
    wrong > 0 && `${wrong} went the wrong way`,
    missed > 0 && `${missed} had no answer`,
    spoiled > 0 && `${spoiled} had bad signal`,
  ].filter(Boolean);
  const lines = [
    classes > 1 && (beatsLuck ? 'That is better than luck.' : 'Luck could have done as well.'),
    losses.length > 0 && `${losses.join(', ')}.`,
    delay !== null && `A hit took about ${delay.toFixed(1)} s.`,
    restMinutes > 0 &&
      `In ${Math.round(60 * restMinutes)} s of rest it gave ${plural(falseCommands, 'false command')}.`,
    refits > 0 && `The model learned from you ${refits === 1 ? 'once' : `${refits} times`} along the way.`,
    hasFailed && "A refit failed, so the model before it stayed. Node-RED's editor shows why.",
  ];
  return {
    title: tallyOf(score),
    mood: beatsLuck ? 'good' : 'plain',
    lines: lines.filter((line) => line !== false),
  };
}
