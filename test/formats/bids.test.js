const assert = require('node:assert/strict');
const { readFileSync } = require('node:fs');
const { join } = require('node:path');
const { dataPath, describeWithData } = require('../support/data');
const { edfFile, eventRows, folderWith, noise, readPlain } = require('../support/recordings');

describe('BIDS sidecars', () => {
  const trigger = Array.from({ length: 40 }, (_, at) => Number(at === 5));
  const edf = edfFile({ 'C3..': noise(40), C4: noise(40, 2), X1: noise(40, 3), X2: trigger }, { unit: '' });
  const CHANNELS =
    'name\ttype\tunits\tstatus\nc3\tEEG\tmV\tgood\nC4\tEEG\tµV\tbad\nX1\tVEOG\tn/a\tn/a\nX2\tTRIG\tn/a\tgood\n';
  const EVENTS = 'onset\tduration\ttrial_type\tvalue\n0.5\t1.5\tleft\t1\n2.5\tn/a\t"right, fast"\t2\n';
  const ROWS = [
    [0.5, 1.5, 'left'],
    [2.5, 0, 'right, fast'],
  ];
  const readWith = (events) =>
    readPlain(
      folderWith({
        'sub-1_task-mi_eeg.edf': edf,
        'sub-1_task-mi_eeg.json': '{}',
        'sub-1_task-mi_channels.tsv': CHANNELS,
        ...(events && { 'sub-1_task-mi_events.tsv': events }),
      }),
    );

  it('takes kinds, missing units and bad channels from channels.tsv', async () => {
    const recording = await readWith();
    assert.deepEqual(recording.kinds, ['eeg', 'bad', 'eog']);
    assert.deepEqual(recording.data.slice(0, 2), [
      noise(40).map((value) => 1000 * value + 0),
      noise(40, 2).map((value) => value + 0),
    ]);
    assert.deepEqual(eventRows(recording), [[0.5, 0, '1']]);
    assert.match(recording.warnings, /marks C4 as bad/);
  });

  it("takes events.tsv in place of the file's own events", async () => {
    assert.deepEqual(eventRows(await readWith(EVENTS)), ROWS);
  });

  it('labels by value where there is no type, and by both where a type has several', async () => {
    const { events } = await readWith('onset\ttrial_type\tvalue\n0\tcue\t1\n1\tcue\t2\n2\tn/a\t9\n');
    assert.deepEqual(
      events.map(({ label }) => label),
      ['cue/1', 'cue/2', '9'],
    );
  });

  it('reads a table that a spreadsheet saved', async () => {
    const text = `\uFEFFMy events\n\n${EVENTS};;;\n`
      .replaceAll('\t', ';')
      .replaceAll('.', ',')
      .replaceAll('\n', '\r\n');
    for (const encoding of ['utf8', 'utf16le'])
      assert.deepEqual(eventRows(await readWith(Buffer.from(text, encoding))), ROWS);
  });

  it('says so where it has to guess the encoding, or the table is empty', async () => {
    const { events, warnings } = await readWith(Buffer.from('Onset\tTrial Type\n1\tlevée\n', 'latin1'));
    assert.equal(events[0].label, 'levée');
    assert.match(warnings, /not in UTF-8/);
    assert.match((await readWith('onset\tvalue\n')).warnings, /has no events, so the recording keeps its own/);
  });

  it('names the line that it cannot read', async () => {
    await assert.rejects(readWith(`${EVENTS}soon\t1\tleft\t1\n`), /Line 4 of .*events\.tsv: the onset is "soon"/);
    await assert.rejects(readWith(`${EVENTS}3\t1\tle`), /Line 4 of .*events\.tsv has 3 cells, and the header has 4/);
    await assert.rejects(readWith('time\tvalue\n1\t2\n'), /no column "onset"/);
  });

  it('inherits a table from higher in the data set, but not one for another task', async () => {
    const root = folderWith({
      'sub-1/eeg/sub-1_task-mi_run-1_eeg.edf': edf,
      'sub-1/eeg/sub-1_task-rest_events.tsv': 'onset\tvalue\n1\twrong\n',
      'task-mi_events.tsv': EVENTS,
      'dataset_description.json': '{}',
    });
    assert.deepEqual(eventRows(await readPlain(join(root, 'sub-*/eeg/*'))), ROWS);
  });
});

describeWithData('real BIDS sidecars', () => {
  it('gives the cues of the recording under their BIDS names', async () => {
    const name = 'sub-001_task-motion_run-4';
    const sidecars = ['channels.tsv', 'events.tsv', 'eeg.json'].map((end) => `${name}_${end}`);
    const bids = await readPlain(
      folderWith({
        [`${name}_eeg.edf`]: readFileSync(dataPath('eegmmidb/S001R04.edf')),
        ...Object.fromEntries(sidecars.map((file) => [file, readFileSync(dataPath('formats/bids', file))])),
      }),
    );
    const own = await readPlain(dataPath('eegmmidb/S001R04.edf'));
    assert.deepEqual(
      eventRows(bids),
      eventRows(own).map(([onset, , label]) => [onset, 0, `TASK2${label}`]),
    );
    assert.deepEqual([bids.kinds, bids.warnings], [own.kinds, '']);
  });
});
