// Builds text tables for the readers' tests.
const { Random } = require('../../dist/src/stats/random');
const { readPlain } = require('./recordings');

/** [channel][sample], to three decimals. */
function eeg(channels, samples, offset = 0) {
  const random = new Random(channels + samples);
  return Array.from({ length: channels }, () =>
    Array.from({ length: samples }, () => Number((offset + 20 * random.normal()).toFixed(3)) + 0),
  );
}

/** A line for each sample of `data`. `row` gets that sample's cells and its index, and gives all the line's cells. */
function linesOf(data, row = (cells) => cells, separator = ',') {
  return data[0].map((_, at) =>
    row(
      data.map((channel) => channel[at].toFixed(3)),
      at,
    )
      .flat()
      .join(separator),
  );
}

const textOf = (...lines) => `${lines.flat().join('\n')}\n`;
const readText = (text, options) => readPlain(Buffer.from(text), options);
const eegOf = ({ data, kinds }) => data.filter((_, at) => kinds[at] === 'eeg');
const breaksOf = ({ segments = [] }) => segments.slice(1).map(({ start }) => start);

module.exports = { breaksOf, eeg, eegOf, linesOf, readText, textOf };
