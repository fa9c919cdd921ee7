const assert = require('node:assert/strict');
const { run } = require('../..');
const { assertClose } = require('../support/data');
const { quiet } = require('../support/pipelines');
const { times } = require('../support/signals');

describe('Channels', () => {
  const recording = {
    data: [
      [1, 2],
      [10, 20],
      [100, 200],
      [7, 9],
    ],
    rate: 1,
    channels: ['C3', 'Cz', 'A1', 'eye'],
    kinds: ['eeg', 'eeg', 'eeg', 'eog'],
  };
  const arranged = async (options) => (await run(recording, [['channels', options]])).toPlain();

  it('picks in the order given, and drops, in any letter case', async () => {
    const { data, channels } = await arranged({ pick: 'cz, c3, a1', drop: 'A1' });
    assert.deepEqual(
      [channels, data],
      [
        ['Cz', 'C3'],
        [
          [10, 20],
          [1, 2],
        ],
      ],
    );
  });

  it('takes the average of the EEG that is kept, and leaves EOG alone', async () => {
    assertClose(
      (await arranged({ drop: 'A1', reference: 'average' })).data,
      [
        [-4.5, -9],
        [4.5, 9],
        [7, 9],
      ],
      1e-12,
    );
  });

  it('can refer to a channel that it drops', async () => {
    assertClose((await arranged({ pick: 'C3', reference: 'a1' })).data, [[-99, -198]], 1e-12);
  });

  it('marks EOG, and lists the channels when a name is wrong', async () => {
    assert.deepEqual((await arranged({ eog: 'cz' })).kinds, ['eeg', 'eog', 'eeg', 'eog']);
    await assert.rejects(arranged({ drop: 'C5' }), /no channel C5\. The channels are: C3, Cz, A1, eye/);
  });
});

describe('Epochs', () => {
  const ramp = times(200, (at) => at);
  const at = (onset, label, duration) => ({ onset, label, duration });
  const cut = async (events, options, more = {}) => {
    const warnings = [];
    const trials = await run({ data: [ramp], rate: 10, events, ...more }, [['epochs', options]], (text) =>
      warnings.push(text),
    );
    const { data, labels, groups } = trials.toPlain();
    return { starts: data.map(([row]) => row[0]), length: data[0][0].length, labels, groups, warnings };
  };

  it('cuts from start to end around each named event, rounding halves as NumPy does', async () => {
    const { starts, length, labels } = await cut([at(1.25, 'T1'), at(3, 'T0'), at(5.75, 'T2')], {
      events: 'T1=left, T2=right',
    });
    assert.deepEqual([starts, length, labels], [[17, 63], 20, ['left', 'right']]);
  });

  it('says how many trials it dropped, and why', async () => {
    const data = [ramp.with(60, 900)];
    const events = [at(1, 'a'), at(5, 'a'), at(10, 'a'), at(11, 'BAD_move', 1), at(19, 'a')];
    const { starts, warnings } = await cut(events, { reject: 100, marked: 'drop' }, { data });
    assert.deepEqual(starts, [15]);
    assert.deepEqual(warnings, ['Dropped 3 trials: 1 past an end of the recording, 1 marked as bad, 1 over 100 µV.']);
  });

  it('keeps marked trials unless told, with a warning', async () => {
    const { starts, warnings } = await cut([at(1, 'a'), at(0, '1023', 5)], {});
    assert.deepEqual(starts, [15]);
    assert.match(warnings[0], /Kept 1 trial that the recording marks as bad/);
  });

  it('cuts no trial across a gap, and gives each its run', async () => {
    const segments = [
      { start: 0, end: 100, group: 'one' },
      { start: 100, end: 200, group: 'two' },
    ];
    const { starts, groups } = await cut([at(1, 'a'), at(8.5, 'a'), at(10, 'a')], {}, { segments });
    assert.deepEqual(
      [starts, groups],
      [
        [15, 105],
        ['one', 'two'],
      ],
    );
  });

  it('lays windows across spans, and runs an event with no duration up to the next', async () => {
    const { starts, labels } = await cut([at(1, 'open', 4.5), at(10, 'closed'), at(13, 'stop')], {
      events: 'open, closed',
      mode: 'spans',
      step: 1,
    });
    assert.deepEqual(
      [starts, labels],
      [
        [10, 20, 30, 100, 110],
        ['open', 'open', 'open', 'closed', 'closed'],
      ],
    );
  });

  it('lists the events that exist when a name matches none', async () => {
    await assert.rejects(
      cut([at(1, 'T1'), at(5, 'T1'), at(9, 'T0')], { events: 'T1, T2' }),
      /no event named "T2".*T0 \(1\), T1 \(2\)/,
    );
    await assert.rejects(
      run({ data: [ramp], rate: 10, events: [at(19, 'a')] }, ['epochs'], quiet),
      /Every trial was dropped/,
    );
  });
});
