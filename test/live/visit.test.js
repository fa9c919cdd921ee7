const assert = require('node:assert/strict');
const { cueOptions } = require('../../dist/src/live/calibration/cue-plan');
const { Visit } = require('../../dist/src/live/calibration/visit');
const { parseKnownOptions } = require('../../dist/src/options/parse');
const { ramp } = require('../support/live');

const CLASSES = ['left', 'none', 'right'];
const RULE = { threshold: 0.8, smoothing: 0, dwell: 0 };
const OTHER = { left: 'right', right: 'left' };

/** A visit on the test's clock. Trial n rests from 8(n − 1) s, and imagines from 4 s later. Windows are 2 s long. */
function visitWith(raw = {}, model = { classes: CLASSES, rule: RULE }) {
  const defaults = { rest: 4, jitter: 0, cue: 0, imagine: 4, trials: 2, practice: 2, feedback: true, buttons: true };
  const visit = new Visit(parseKnownOptions(cueOptions, { ...defaults, ...raw }), () => true);
  const self = { visit, now: 0, scores: [], cues: [], view: () => visit.view(self.now) };
  let [first, origin] = [0, 0];
  const note = ({ cues, score }) => (self.cues.push(...cues), score && self.scores.push(score));
  self.start = (kind) => ((origin = first), note(visit.start(kind, self.now)));
  self.wait = (seconds) => note(visit.tick((self.now += seconds)));
  /** `think` gives a class, or a quality, from the tenths of a second since the start and the latest class cued. */
  self.play = (seconds, think = () => 'none') => {
    for (let step = 0; step < 10 * seconds; step++) {
      note(visit.pass(ramp(first, 10, { replay: true }), (self.now += 0.1), false));
      first += 10;
      const thought = think((first - origin) / 10, self.cues.findLast(({ label }) => label)?.label);
      const quality = CLASSES.includes(thought) ? 'ok' : 'unusual';
      const probabilities = [
        model.classes.map((label) => (label === thought ? 0.9 : 0.1 / (model.classes.length - 1))),
      ];
      const window = { probabilities, times: [first / 100], quality: [quality], window: 2 };
      note(visit.takePredictions({ ...model, ...window, causes: [quality === 'ok' ? '' : thought] }, self.now));
    }
  };
  return self;
}

const during = (from, to, what) => (tenths, label) =>
  tenths >= 10 * from && tenths < 10 * to ? what(label) : undefined;
const script =
  (...parts) =>
  (...when) =>
    parts.map((part) => part(...when)).find(Boolean) ?? 'none';
const asked = (label) => label;

function practised(think, raw) {
  const own = visitWith(raw);
  own.play(1);
  own.start('practice');
  own.play(38, think);
  return own;
}

describe('a visit', () => {
  it('counts a hit, a wrong command, no answer and a spoiled trial', () => {
    const { scores, view } = practised(
      script(
        during(5.5, 6, asked),
        // Only the first command of a trial counts.
        during(13, 13.5, (label) => OTHER[label]),
        during(15, 15.5, asked),
        during(28.5, 32, () => 'C3 is dead'),
      ),
    );
    const { trials, hits, wrong, missed, spoiled, falseCommands, delay, state } = scores.at(-1);
    assert.deepEqual([trials, hits, wrong, missed, spoiled, falseCommands, delay], [4, 1, 1, 1, 1, 0, 1.5]);
    assert.deepEqual([state, scores.slice(0, 4).map((score) => score.trials)], ['done', [1, 2, 3, 4]]);
    const { title, lines } = view().scene.report;
    assert.deepEqual([title, lines.includes('Luck could have done as well.')], ['1 hit of 4', true]);
  });

  it('counts a command by when it begins, as a rehearsal does', () => {
    // With windows of 2 s, a cue from 4 to 8 s has the span 4.5 to 8.5, and the rest after it 9.5 to 12.5.
    const counted = (start) => {
      const { hits, falseCommands } = practised(script(during(start, start + 0.7, asked))).scores.at(-1);
      return hits ? 'hit' : falseCommands ? 'false' : 'neither';
    };
    assert.deepEqual([4.4, 4.6, 8.4, 8.6, 9.4, 9.6].map(counted), [
      'false',
      'hit',
      'hit',
      'neither',
      'neither',
      'false',
    ]);
  });

  it('does not take a command that never ends for a hit', () => {
    assert.equal(practised(() => 'left').scores.at(-1).hits, 0);
  });

  it('counts only usable rest', () => {
    const rest = (think) => 60 * practised(think).scores.at(-1).restMinutes;
    assert.ok(Math.abs(rest(script()) - rest(script(during(10, 12, () => 'muscle'))) - 2) < 1e-6);
  });

  it("shows the bar by the model's rule, and none from bad signal or a silent model", () => {
    const own = visitWith();
    own.play(1, () => 'right');
    assert.deepEqual(own.view().bar, {
      bars: [
        { label: 'left', reach: 0 },
        { label: 'right', reach: 1.5 },
      ],
    });
    const shown = () => [own.view().bar.trouble, ...own.view().bar.bars.map(({ reach }) => reach)];
    own.play(0.1, () => 'muscle at C3');
    assert.deepEqual(shown(), ['Muscle at C3', 0, 0]);
    own.play(1, () => 'right');
    own.wait(3);
    assert.deepEqual(shown(), ['The model gives no output', 0, 0]);
  });

  it('lets the subject try the starter, and says that it knows no rest', () => {
    const own = visitWith({}, { classes: ['left', 'right'], starter: 'hands' });
    own.play(1, () => 'left');
    assert.match(own.view().bar.caveat, /starter model.* knows no rest/);
    own.start('practice');
    own.play(38, (tenths, label = 'left') => label);
    assert.ok(own.scores.at(-1).hits > 0);
  });

  it('does not begin without a stream, and takes a trial again that lost it', () => {
    const own = visitWith();
    assert.deepEqual(
      [own.view().signal.summary, own.view().scene.buttons[0].isEnabled],
      ['No signal is coming in.', false],
    );
    own.start('calibration');
    own.wait(60);
    own.play(13);
    own.wait(60);
    own.play(1);
    assert.equal(
      own.cues.map(({ phase, trial }) => phase + trial).join(' '),
      'paused1 rest1 imagine1 rest2 imagine2 paused2 rest2',
    );
  });

  it('refuses practice with no model, or one that lacks a class', () => {
    const own = visitWith({ classes: 'left, feet' });
    assert.throws(() => own.start('practice'), /needs a model that is deciding/);
    own.play(1);
    assert.throws(() => own.start('practice'), /knows left, right, and not feet/);
  });

  it('holds no trial against the subject that a stop cut short', () => {
    const own = visitWith();
    own.play(1);
    own.start('practice');
    own.play(13, script(during(5, 6, asked)));
    const { trials, hits, state } = own.visit.stop(own.now).score;
    assert.deepEqual([trials, hits, state], [1, 1, 'cancelled']);
  });

  it('tells the result in plain words, and never that of an older model', () => {
    const own = visitWith();
    const rehearsal = { cues: 40, hits: 30, wrong: 2, falsePerMinute: 4 / 3, falseBound: 4, budget: 1, moreRest: 1 };
    const calibrate = () => (own.start('calibration'), own.play(37), title());
    const title = () => own.view().scene.report.title;
    assert.equal(calibrate(), 'Learning…');
    own.visit.takeModel({ ...rehearsal, controls: true });
    assert.equal(title(), 'It can read you');
    assert.match(
      own.view().scene.report.lines.join(' '),
      /30 of 40 cues, and got 2 wrong.*about 1.3 false.*too little rest/,
    );
    assert.equal(calibrate(), 'Learning…');
    own.visit.takeFailure();
    assert.equal(title(), 'Training failed');
    calibrate();
    own.visit.takeModel({ ...rehearsal, controls: false });
    assert.equal(title(), 'It cannot read you yet');
  });
});
