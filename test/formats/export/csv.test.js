const assert = require('node:assert/strict');
const { parse } = require('papaparse');
const { write } = require('../../../dist/src/formats/export/export');
const { FEATURES, PREDICTIONS, RECORDING, SCORE, TRIALS } = require('../../support/exportable');

async function csv(plain) {
  const warnings = [];
  const text = String(await write(plain, { format: 'csv' }, (warning) => warnings.push(warning)));
  return { text, rows: parse(text, { delimiter: ',', skipEmptyLines: true }).data, warnings: warnings.join('\n') };
}

describe('exported CSV', () => {
  it('has a row for each sample of a recording, and a jump in time at a gap', async () => {
    const { rows, warnings } = await csv(RECORDING);
    assert.deepEqual(rows.shift(), ['time', 'C3', '__proto__', 'eye', 'marker', 'duration']);
    const column = (at) => rows.map((row) => Number(row[at]));
    assert.deepEqual([1, 2, 3].map(column), RECORDING.data);
    assert.deepEqual(column(0).slice(3, 7), [0.75, 1, 26.25, 26.5]);
    assert.deepEqual(
      rows.flatMap((row, at) => (row[4] ? [[at, ...row.slice(4)]] : [])),
      [
        [1, "'=1+1", '0'],
        [5, 'füße, "both" 🦶', '0.25'],
        [9, '-1', '0.5'],
      ],
    );
    assert.match(warnings, /names do not tell those of eye \(eog\)/);
  });

  it('gives events that share a sample their own columns, and tells of one that has no sample', async () => {
    const events = [0, 0.1, 9].map((onset, at) => ({ onset, duration: at, label: 'abc'[at] }));
    const { text, warnings } = await csv({ data: [[-1, 2]], rate: 1, events });
    assert.equal(text, 'time,ch1,marker,duration,marker 2,duration 2\n0,-1,a,0,b,1\n1,2,,,,\n');
    assert.match(warnings, /Left out 1 event/);
  });

  it('has a row for each sample of each trial, and warns that overlaps are not recorded', async () => {
    const { rows, warnings } = await csv(TRIALS);
    assert.deepEqual(rows[0], ['trial', 'label', 'run', 'time', ...TRIALS.channels]);
    assert.deepEqual(rows.at(-1), ['3', '-1', '1', '1', '200.2', '190.2', '180.2', '170.2']);
    assert.equal(rows.length, 10);
    assert.match(warnings, /overlap or share a cue/);
  });

  it('has a row for each trial of features and predictions', async () => {
    assert.deepEqual((await csv(FEATURES)).rows.slice(0, 2), [
      ['trial', 'label', 'run', "'@first", 'second'],
      ['1', "'=1+1", 'a', '-1.5', '-1.4'],
    ]);
    assert.equal(
      (await csv(PREDICTIONS)).text,
      "trial,time,label,truth,quality,p(+up),p(down),decision 1\n1,2,'+up,down,ok,0.75,0.25,-1.5\n2,2.1,down,down,flat,0.125,0.875,2\n",
    );
  });

  it('has a row for each measure of a score', async () => {
    const values = Object.fromEntries((await csv(SCORE)).rows);
    const names = ['kappa', 'interval high', 'true down, predicted +up', 'accuracy in block 2', 'caveat'];
    assert.deepEqual(
      names.map((name) => values[name]),
      ['-0.5', '0.7', '2', '0.5', SCORE.caveats[0]],
    );
  });

  it('keeps every kind of formula as text', async () => {
    const labels = ['=A1', '+A1', '-A1', '@A1', '\t=A1', ' =A1', '=A1\n+1', '-1+1'];
    const { rows } = await csv({ data: labels.map(() => [-1]), labels });
    assert.deepEqual(
      rows.slice(1).map((row) => row.slice(1)),
      labels.map((label) => [`'${label}`, '-1']),
    );
  });

  it('starts with a byte-order mark where a label needs one', async () => {
    assert.equal((await csv(FEATURES)).text[0], '\uFEFF');
  });
});
