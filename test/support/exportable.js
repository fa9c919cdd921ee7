// One small payload of each kind, in its plain form, with names and numbers that writers tend to get wrong.
const ramp = (length, start, step) => Array.from({ length }, (_, at) => start + step * at);
const labels = ['=1+1', 'füße, "both" 🦶', '-1'];
const timing = [0, 1, 9].map((start) => ({ start, end: start + 3, anchor: start, span: start >> 2 }));

const RECORDING = {
  data: [ramp(12, -60000.1, 0.37), ramp(12, 1, 1), ramp(12, 0.5, -0.25)],
  rate: 4,
  channels: ['C3', '__proto__', 'eye'],
  kinds: ['eeg', 'eeg', 'eog'],
  events: labels.map((label, at) => ({ onset: at + 0.25, duration: at / 4, label })),
  segments: [
    { start: 0, end: 5, group: 0 },
    { start: 5, end: 12, group: 'second' },
  ],
};
const TRIALS = {
  data: ramp(3, 0, 100).map((first) => ramp(4, first, -10).map((start) => ramp(3, start, 0.1))),
  rate: 2,
  channels: ['C3 (8-12 Hz)', 'C4 (8-12 Hz)', 'C3 (16-24 Hz)', 'C4 (16-24 Hz)'],
  kinds: ['eeg', 'other', 'eeg', 'other'],
  bands: ['8-12 Hz', '16-24 Hz'].map((name) => ({ name, channels: ['C3', 'C4'] })),
  labels,
  groups: [0, 0, 1],
  timing,
};
const FEATURES = {
  data: [ramp(2, -1.5, 0.1), ramp(2, 1e-7, 1e21), ramp(2, 0, 1)],
  names: ['@first', 'second'],
  labels,
  groups: ['a', 'a', 'b'],
  timing,
};
const PREDICTIONS = {
  classes: ['+up', 'down'],
  labels: ['+up', 'down'],
  probabilities: [ramp(2, 0.75, -0.5), ramp(2, 0.125, 0.75)],
  decisions: [[-1.5], [2]],
  truth: ['down', 'down'],
  times: [2, 2.1],
  quality: ['ok', 'flat'],
};
const SCORE = {
  accuracy: 0.25,
  kappa: -0.5,
  auc: 0.125,
  classes: ['+up', 'down'],
  confusion: [ramp(2, 1, 0), ramp(2, 2, -2)],
  correct: 1,
  trials: 4,
  independent: 3,
  interval: [0.05, 0.7],
  chance: 0.5,
  threshold: 1,
  scheme: 'blocks',
  folds: [0, 1].map((correct) => ({ name: `block ${correct + 1}`, trials: 2, correct, accuracy: correct / 2 })),
  caveats: ['Few trials, so a wide interval.'],
};

module.exports = { FEATURES, PREDICTIONS, RECORDING, SCORE, TRIALS };
