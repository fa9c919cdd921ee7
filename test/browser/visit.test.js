const assert = require('node:assert/strict');
const { join } = require('node:path');
const { read } = require('../..');
const { describeWithPty, emulateCyton, simulatedSubject } = require('../support/cyton');
const { example } = require('../support/examples');
const { exampleFlows } = require('../support/live-examples');
const { until } = require('../support/node-red');
const { SCREENSHOTS, TAB, useBrowser, useEditor } = require('./editor');

const EXAMPLE = 'Visit with a Cyton';
const SIZES = { laptop: { width: 1280, height: 720 }, phone: { width: 390, height: 750 } };

/** Calls `hear` with each new cue that the page is sent, until `signal` stops it. */
async function followCues(origin, signal, hear) {
  let [text, last] = ['', ''];
  for await (const bytes of (await fetch(`${origin}/bci/cue/events`, { signal })).body) {
    const events = (text + Buffer.from(bytes)).split('\n\n');
    text = events.pop();
    for (const event of events)
      if (event.startsWith('data: ') && event !== last) hear(JSON.parse((last = event).slice(6)));
  }
}

describeWithPty('a visit with a Cyton', function () {
  this.timeout(900_000);
  this.bail(true);
  const subject = simulatedSubject({ difficulty: 0, hum: '50' });
  const listening = new AbortController();
  const errors = [];
  // Ahead of the editor's hooks, so that the cues are let go before Node-RED stops.
  after(() => listening.abort());
  const editor = useEditor(() => ({ flows: [TAB] }));
  let browser, red, board, page;
  /** Whether the subject takes a cue in real time, and what is wrong with the signal. */
  let [isSlow, spoil] = [() => false, (rows) => rows];

  const shows = (selector, hasText) => page.locator(selector, { hasText }).first().waitFor();
  const press = (name) => page.getByRole('button', { name, exact: true }).click();
  const widths = () => page.$$eval('.fill', (fills) => fills.map(({ style }) => Number.parseFloat(style.width)));

  /** Leaves a picture at each size, at which nothing may stick out sideways or hide a button. */
  async function look(name) {
    for (const [device, size] of Object.entries(SIZES)) {
      await page.setViewportSize(size);
      await page.screenshot({ path: join(SCREENSHOTS, `visit-${name}-${device}.png`) });
      const [right, bottom] = await page.evaluate(() => [
        document.documentElement.scrollWidth,
        document.getElementById('buttons').getBoundingClientRect().bottom,
      ]);
      assert.ok(right <= size.width && bottom <= size.height, `${name} on a ${device} reaches ${right}, ${bottom}`);
    }
  }

  // The samples set the pace, so the board hurries the visit by sending most of each phase at once. It leaves `margin`
  // seconds for Node-RED to catch up, or the subject would answer late. A cue that is overdue asks for more.
  let [margin, due, trial] = [1, undefined, 0];
  function obey(cue) {
    subject.obey(cue);
    const now = performance.now() / 1000;
    if (due) margin = now > due + 0.2 ? margin + 2 * (now - due) : Math.max(0.2, 0.85 * margin);
    margin = Math.min(margin, 4);
    [due, trial] = [cue.duration && !isSlow(cue) && now + margin, cue.trial];
    if (due) board.started -= 1000 * Math.max(0, cue.duration - margin);
  }

  before(async () => {
    const source = { next: (count) => spoil(subject.next(count)) };
    board = await emulateCyton({ source });
    ({ browser, red } = editor);
  });
  afterEach(() => assert.deepEqual(errors, []));
  after(() => board?.unplug());

  it('is imported and deployed with only its port set, and opens from its form', async () => {
    await editor.page.evaluate((nodes) => void RED.view.importNodes(nodes, { touchImport: true }), example(EXAMPLE));
    await editor.page.evaluate(() => RED.workspaces.show('visit'));
    await editor.openForm('visit-headset');
    await editor.page.fill('#node-input-port', board.path);
    await editor.saveForm();
    await editor.deploy();
    await editor.status('visit-headset', 'Hz');
    await editor.openForm('visit-cue');
    const href = await editor.page.getByText("Open the subject's page").getAttribute('href');
    await editor.cancelForm();

    page = await browser.newPage();
    page.setDefaultTimeout(120_000);
    page.on('pageerror', (error) => errors.push(error.stack));
    // A window in full screen cannot be given another size.
    await page.addInitScript(() => (Element.prototype.requestFullscreen = async () => undefined));
    await page.goto(red.origin + href);
    followCues(red.origin, listening.signal, obey).catch((error) => listening.signal.aborted || errors.push(error));
  });

  it("checks the signal, and moves the starter's bar, which gives no command", async () => {
    await shows('#summary', 'Every electrode is good.');
    await shows('#caveat', /starter.*knows no rest/);
    for (const [side, hand] of ['left', 'right'].entries()) {
      subject.obey(hand);
      await until(async () => (await widths())[side] > 50, `the bar to go ${hand}`, 120);
      if (side === 0) await look('starter');
    }
    subject.obey();
    await editor.status('visit-command', 'none');
  });

  it('names the electrodes that are in trouble, and shows no bar from them', async () => {
    let time = 0;
    spoil = (rows) => {
      rows[2].fill(187_500);
      rows[6].forEach((value, at) => (rows[6][at] = value + 200 * Math.sin((2 * Math.PI * 50 * time++) / 250)));
      return rows;
    };
    await shows('#advice', /Railed at C3\..*50 Hz hum at O1\./);
    await shows('#trouble', 'C3');
    assert.deepEqual(await widths(), [0, 0]);
    await look('trouble');
    spoil = (rows) => rows;
    await shows('#summary', 'Every electrode is good.');
  });

  it('calibrates, and waits while the dongle is out', async () => {
    isSlow = () => true;
    await press('Calibrate');
    await page.waitForSelector('body[data-phase="imagine"]');
    await look('calibration');
    await board.unplug();
    await shows('#label', 'Paused');
    await look('paused');
    isSlow = () => false;
    await board.plug();
    await page.locator('#title', { hasText: /Learning|read you|failed/ }).waitFor({ timeout: 400_000 });
    await look('learning');
    await page.locator('#title', { hasText: /read you|failed/ }).waitFor({ timeout: 400_000 });
    await look('result');
    assert.equal(await page.textContent('#title'), 'It can read you');
    assert.match(await page.textContent('#lines'), /\d+ of \d+/);
    await page.locator('#caveat', { hasText: 'starter' }).waitFor({ state: 'hidden' });
  });

  it('counts the hits of a practice, and refits on the way', async () => {
    const hasRefitted = async () => /hits \d+\/5\d/.test(await editor.node('visit-rehearse').textContent());
    isSlow = () => true;
    await press('Practise');
    await shows('body[data-phase="imagine"] #outcome', 'Hit');
    await look('practice');
    await editor.status('visit-rehearse', /hits \d+\/4\d/);
    await editor.screenshot('visit-flow');
    isSlow = ({ trial }) => trial > 10;
    await until(async () => trial > 17 || (await hasRefitted()), 'a refit', 400);
    if (!(await hasRefitted())) {
      // On a busy machine, the practice must wait for it.
      await board.unplug();
      await until(hasRefitted, 'a refit', 400);
      await board.plug();
    }
    isSlow = () => false;
    await page.locator('#title', { hasText: /hits? of 20/ }).waitFor({ timeout: 400_000 });
    await look('score');
    const hits = Number.parseInt(await page.textContent('#title'));
    assert.ok(hits >= 8, `${hits} hits`);
    assert.match(await page.textContent('#lines'), /better than luck.*learned from you/);

    const { events } = await read(join(red.userDir, 'recordings/visit.bcirec'));
    assert.ok(events.filter(({ label }) => label !== 'none').length >= 60);
    const logged = red.log().match(/\[error\].*/g) ?? [];
    assert.deepEqual(
      logged.filter((line) => !line.includes('bci-headset')),
      [],
    );
  });
});

describe('eyes open against closed', function () {
  this.timeout(600_000);
  const used = useBrowser(() => {
    // The simulated subject stands in for the Muse, and hears the cues.
    const subject = { type: 'bci-simulator', preset: 'eyes', difficulty: 0, live: true, cues: 'input', speed: 20 };
    const changes = {
      'eyes-headset': subject,
      'eyes-cue': { seed: 1, wires: [['eyes-to-stream', 'eyes-record'], ['eyes-headset'], ['eyes-score']] },
    };
    const close = { id: 'close', z: 'eyes', x: 0, y: 0, type: 'inject', payload: 'closed', payloadType: 'str' };
    const flows = [...exampleFlows('Eyes open against closed', { changes }), { ...close, wires: [['eyes-headset']] }];
    return { flows };
  });

  it('is cued by tones, and gives a command when the eyes close', async () => {
    const { browser, red } = used;
    await red.click('close');
    const page = await browser.newPage({ viewport: SIZES.laptop });
    page.setDefaultTimeout(300_000);
    await page.addInitScript(() => {
      const { start } = OscillatorNode.prototype;
      window.tones = [];
      OscillatorNode.prototype.start = function () {
        window.tones.push(this.frequency.value);
        start.call(this);
      };
    });
    await page.goto(`${red.origin}/bci/cue`);
    await page.getByText('Close your eyes at the high tone').waitFor();
    await page.getByRole('button', { name: 'Calibrate' }).click();
    await page.locator('#title', { hasText: /read you|failed/ }).waitFor();
    assert.equal(await page.textContent('#title'), 'It can read you');
    assert.equal((await page.evaluate(() => window.tones)).join(' '), '880 440 '.repeat(10).trim());

    await page.getByRole('button', { name: 'Practise' }).click();
    await red.until(() => red.heard('eyes-score').at(-1)?.payload.state === 'done');
    const { trials, hits } = red.heard('eyes-score').at(-1).payload;
    assert.ok(trials === 5 && hits >= 3, `${hits} of ${trials}`);
    const earlier = red.heard('eyes-command').length;
    await red.click('close');
    await red.until(() =>
      red
        .heard('eyes-command')
        .slice(earlier)
        .some(({ payload }) => payload === 'closed'),
    );
    await page.screenshot({ path: join(SCREENSHOTS, 'visit-eyes.png') });
    assert.deepEqual(red.errors(), []);
  });
});
