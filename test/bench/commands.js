// The figures of docs/commands.md: faults, rehearsed rules and held commands, on PhysioNet's people in BCI_DATA.
// Runs 4 and 8 train, and run 12 is streamed. Name parts to run only those: gate, rehearsal, hold.
const { basename } = require('node:path');
const { globSync } = require('tinyglobby');
const bci = require('../..');
const { countCommands } = require('../../dist/src/live/decide/rehearsal/count');
const { between, FAULTS, isCommand, isStopped, play, shareOf, withFault } = require('../support/faults');
const { quiet } = require('../support/pipelines');
const { mean } = require('../support/signals');

const MOTOR = ['FC', 'C', 'CP'].flatMap((row) => [...'531z246'].map((column) => row + column));
const PICK = ['channels', { pick: MOTOR.join() }];
const LABELS = { T0: 'none', T1: 'left', T2: 'right' };
const HANDS = 'T1=left, T2=right';
const stagesOf = (name, recentre) =>
  name === 'CSP' ? [['csp', { recentre }], 'log-power', 'lda'] : [['tangent-space', { recentre }], 'logistic'];
const trained = (training, epochs, stages) =>
  bci.train(training, [PICK, ['epochs', epochs], 'filter-bank', ...stages], quiet);

const figures = new Map();
const note = (name, value) => figures.set(name, [...(figures.get(name) ?? []), value]);
const total = (name) => figures.get(name).reduce((sum, value) => sum + value);

async function gate(training, test) {
  for (const [name, recentre] of [
    ['CSP', false],
    ['tangent space', true],
  ]) {
    const model = await trained(training, { events: HANDS }, stagesOf(name, recentre));
    const run = (stream) => play(model, stream, { hop: 0.25 });
    for (const fault of Object.keys(FAULTS))
      note(
        `${name}, ${fault}: % command`,
        100 * shareOf(between(run(withFault(test, fault, 20, 120)), 20, 120), isCommand),
      );
    if (recentre) continue;
    note('clean: % stopped', 100 * shareOf(run(test), isStopped));
    const louder = withFault(test, (rows) => rows.map((row) => row.map((value) => 1.3 * value)));
    note('gain 1.3: % stopped', 100 * shareOf(run(louder), isStopped));
  }
}

async function rehearsal(training, test) {
  const epochs = { events: `T0=none, ${HANDS}`, mode: 'spans', step: 0.25 };
  const model = await bci.rehearse(
    await trained(training, epochs, stagesOf('tangent space', true)),
    { budget: 2 },
    quiet,
  );
  const { events, ...stream } = test;
  const predictions = bci.follow(model, {}, quiet)(stream);
  const periods = events.map(({ onset, duration, label }) => ({
    start: onset,
    end: onset + duration,
    label: LABELS[label],
  }));
  const counts = countCommands(predictions, periods, predictions.rule, { rate: 1, window: 2, hop: 0.1, delay: 0 });
  const rests = periods.filter(({ label }) => label === 'none');
  note('cues', periods.length - rests.length);
  note('hits', counts.delays.length);
  note('wrong', counts.wrong);
  note('false commands', counts.falseCommands);
  note(
    'minutes of rest',
    rests.reduce((sum, { start, end }) => sum + (end - start - 1) / 60, 0),
  );
  note('said to control', Number(model.rehearsal.controls));
}

/** A hold is the run's cues of one class, end to end. A slip mixes each electrode with the next, and changes its gain. */
async function hold(training, { data, events, rate, channels }) {
  const cues = events.filter(({ label }) => label !== 'T0');
  const cut = (from, to) => data.map((row) => row.slice(Math.round(from * rate), Math.round(to * rate)));
  const slipped = (rows) =>
    rows.map((row, at) =>
      row.map(
        (value, sample) => (1 + 0.2 * Math.sin(at * at)) * (0.7 * value + 0.3 * rows[(at + 1) % rows.length][sample]),
      ),
    );
  for (const recentre of [false, true]) {
    const name = recentre ? 're-centred' : 'fixed';
    const model = await trained(
      training,
      { events: HANDS, mode: 'spans', step: 1 },
      stagesOf('tangent space', recentre),
    );
    const stream = () => {
      const push = bci.follow(model, { hop: 0.5 }, quiet);
      const send = (rows) => push({ data: rows, rate, channels, gap: true }).labels;
      const right = (some, change = (rows) => rows) =>
        some.map(
          ({ onset, label }) => 100 * shareOf(send(change(cut(onset, onset + 4))), (found) => found === LABELS[label]),
        );
      send(cut(0, 90));
      return { send, right };
    };
    for (const held of ['T1', 'T2']) {
      const { right } = stream();
      const own = cues.filter(({ label }) => label === held);
      // Each cue gives 2.5 s of windows.
      note(
        `${name}: % right at the end of a hold`,
        mean(right(Array.from({ length: 48 }, (_, at) => own[at % own.length])).slice(-16)),
      );
      note(`${name}: % right after it`, mean(right(cues)));
    }
    const { send, right } = stream();
    send(slipped(cut(0, 60)));
    note(`${name}: % right a minute after a slip`, mean(right(cues, slipped)));
  }
}

async function main(names) {
  const parts = Object.entries({ gate, rehearsal, hold }).filter(
    ([name]) => names.length === 0 || names.includes(name),
  );
  const firsts = globSync('eegmmidb*/S*R04.edf', { cwd: process.env.BCI_DATA, absolute: true });
  for (const first of firsts.sort((a, b) => basename(a).localeCompare(basename(b)))) {
    const path = (run) => first.replace(/R04\.edf$/, `R${run}.edf`);
    const test = (await bci.run(await bci.read(path('12')), [PICK])).toPlain();
    const training = await bci.read([path('04'), path('08')]);
    for (const [, part] of parts) await part(training, test);
  }
  for (const [name, values] of figures)
    console.log(`${name}: ${mean(values).toFixed(1)} (${values.map((value) => Math.round(value)).join(' ')})`);
  if (!figures.has('cues')) return;
  const share = (name) => `${name} ${((100 * total(name)) / total('cues')).toFixed(1)}%`;
  console.log(
    `together: ${share('hits')}, ${share('wrong')}, ${(total('false commands') / total('minutes of rest')).toFixed(2)} false a minute`,
  );
}

main(process.argv.slice(2));
