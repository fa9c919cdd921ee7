// Faults to put into a stream, and what a model and the default decision make of it.
const { Decider, follow } = require('../..');
const { Random } = require('../../dist/src/stats/random');
const { quiet } = require('./pipelines');
const { mean } = require('./signals');

const deviation = (row) => Math.sqrt(mean(row.map((value) => value ** 2)) - mean(row) ** 2);

/** Each gives the rows with the fault. `at` is the place of the electrode that it strikes. */
const FAULTS = {
  dead: (rows, at, noise) =>
    rows.with(
      at,
      rows[at].map(() => 0.5 * noise()),
    ),
  noisy(rows, at, noise) {
    const size = 3 * deviation(rows[at]);
    return rows.with(
      at,
      rows[at].map((value) => value + size * noise()),
    );
  },
  muscle: (rows, _, noise) => rows.map((row) => row.map((value) => value + 60 * noise())),
  millivolts: (rows) => rows.map((row) => row.map((value) => value / 1000)),
  // A Cyton's step is 0.02235 µV.
  counts: (rows) => rows.map((row) => row.map((value) => value / 0.02235)),
};

/** A plain recording as one chunk, with the fault on C3 from `from` up to `to` seconds. */
function withFault({ data, rate, channels }, fault, from = 0, to = Infinity) {
  const random = new Random(7);
  const change = FAULTS[fault] ?? fault;
  const faulty = change(data, channels.indexOf('C3'), () => random.normal());
  const isIn = (sample) => sample >= from * rate && sample < to * rate;
  return {
    data: data.map((row, at) => row.map((value, sample) => (isIn(sample) ? faulty[at][sample] : value))),
    rate,
    channels,
  };
}

/** A row for each window. */
function play(model, { data, rate, channels }, options = {}, decision = {}) {
  const predictions = follow(model, options, quiet)({ data, rate, channels });
  const decisions = new Decider(decision).push(predictions);
  return predictions.times.map((time, at) => ({
    time,
    label: predictions.labels[at],
    probabilities: predictions.probabilities[at],
    quality: predictions.quality[at],
    cause: predictions.causes[at],
    command: decisions[at].command,
  }));
}

const between = (windows, from, to = Infinity) => windows.filter(({ time }) => time > from && time <= to);
const shareOf = (windows, test) => mean(windows.map((window) => Number(test(window))));
const isStopped = ({ quality }) => quality !== 'ok';
const isCommand = ({ command }) => command !== 'none';

module.exports = { between, FAULTS, isCommand, isStopped, play, shareOf, withFault };
