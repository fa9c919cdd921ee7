const assert = require('node:assert/strict');
const { Decider } = require('../../dist/src/live/decide/decision');
const { assertClose } = require('../support/data');

const PLAIN = { smoothing: 0, threshold: 0.7, dwell: 0, refractory: 0, timeout: 1 };
const WINDOWS = { L: [0.9, 0.1], R: [0.1, 0.9], '.': [0.6, 0.4], '=': [0.5, 0.5], f: [0.9, 0.1], x: [0.9, 0.1] };

/** A window for each letter, 0.1 s apart. `f` is flat and `x` is railed. */
const predictions = (letters, start = 2) => ({
  classes: ['left', 'right'],
  probabilities: [...letters].map((letter) => WINDOWS[letter]),
  times: [...letters].map((_, index) => start + index / 10),
  quality: [...letters].map((letter) => ({ f: 'flat', x: 'railed' })[letter] ?? 'ok'),
});
const spelt = (decisions) => decisions.map(({ command }) => ({ left: 'L', right: 'R', none: '-' })[command]).join('');
const decide = (letters, options) => spelt(new Decider({ ...PLAIN, ...options }).push(predictions(letters), 0));

describe('Decider', () => {
  it("takes the node's defaults in a script, and refuses a misspelt option", () => {
    assert.equal(new Decider().push(predictions('LLLLL')).at(-1).reason, 'held');
    assert.throws(() => new Decider({ treshold: 0.9 }), /no option "treshold"/);
  });

  it('needs the threshold, and a clear leader', () => {
    assert.equal(decide('L.R'), 'L-R');
    assert.equal(decide('L.R', { threshold: 0.6 }), 'LLR');
    assert.equal(decide('L=R', { threshold: 0.5 }), 'L-R');
  });

  it('needs the whole dwell without a break, and lets go at once', () => {
    assert.equal(decide('LLL.LLLLLRRRR.', { dwell: 0.3 }), '-------LL---R-');
  });

  it('begins no command in the refractory time after one ends', () => {
    assert.equal(decide('LLRRRRR.RRR', { refractory: 0.3 }), 'LL---RR---R');
  });

  it('smooths a step as exp(-t / τ)', () => {
    const decisions = new Decider({ ...PLAIN, smoothing: 0.5 }).push(predictions('LRRRRRRRRR'), 0);
    const expected = decisions.map((_, index) => 0.1 + 0.8 * Math.exp(-index / 10 / 0.5));
    assertClose(
      decisions.map(({ probabilities }) => probabilities[0]),
      expected,
      1e-12,
    );
    assert.equal(spelt(decisions), 'LL-----RRR');
  });

  it('falls to none on a flat or railed window, however sure the model is', () => {
    const decisions = new Decider({ ...PLAIN, dwell: 0.1 }).push(predictions('LLfLLxLL'), 0);
    assert.equal(spelt(decisions), '-L--L--L');
    assert.deepEqual([decisions[2].reason, decisions[5].reason], ['flat', 'railed']);
  });

  it('counts neither a gap nor a new stream as dwell', () => {
    for (const start of [2.9, 50, 0.5]) {
      const decider = new Decider({ ...PLAIN, dwell: 0.2, refractory: 0.1 });
      assert.equal(spelt(decider.push(predictions('LLLL'), 0)), '--LL');
      const decisions = decider.push(predictions('LLL', start), 0);
      assert.deepEqual([spelt(decisions), decisions[0].reason], ['---L', 'gap']);
    }
  });

  it('decides the same however the windows are grouped', () => {
    const [letters, options] = ['LLLLL..RRRRRRRfRRRRRRLLLLLLLL', { smoothing: 0.1, dwell: 0.2, refractory: 0.3 }];
    const decider = new Decider({ ...PLAIN, ...options });
    const singly = [...letters].flatMap((letter, index) => decider.push(predictions(letter, 2 + index / 10), 99));
    assert.equal(spelt(singly), decide(letters, options));
    assert.match(spelt(singly), /L.*R.*L/);
  });

  it('goes by the wall clock where there are no times', () => {
    const decider = new Decider({ ...PLAIN, dwell: 0.5 });
    const plain = { classes: ['left', 'right'], probabilities: [WINDOWS.L] };
    assert.equal(spelt([7, 7.01, 7.4, 7.5].flatMap((now) => decider.push(plain, now))), '---L');
  });

  it('refuses what is not predictions', () => {
    const push = (fields) => () => new Decider(PLAIN).push({ ...predictions('L'), ...fields }, 0);
    assert.throws(push({ classes: undefined }), /needs predictions/);
    assert.throws(push({ probabilities: [[NaN, 1]] }), /2 numbers from 0 to 1/);
    assert.throws(push({ times: [] }), /"times" must have an entry for each/);
  });
});
