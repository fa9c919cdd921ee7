const assert = require('node:assert/strict');
const { electrode, ELECTRODES } = require('../../dist/src/signal/montage');
const { assertClose } = require('../support/data');
const MNE = require('../fixtures/montage/mne.json');

const at = (name) => electrode(name).position;
const degrees = (a, b) => (360 / Math.PI) * Math.asin(Math.hypot(...a.map((value, axis) => value - b[axis])) / 2);

describe('electrode positions', () => {
  it("lie within 4° of MNE's spherical 10-10 cap", () => {
    for (const [name, expected] of Object.entries(MNE)) assertClose(degrees(at(name), expected), 0, 4, name);
  });

  it('are on the unit sphere, each in its own place', () => {
    for (const { name, position } of ELECTRODES) assertClose(Math.hypot(...position), 1, 1e-12, name);
    const places = new Set(ELECTRODES.map(({ flat }) => flat.map((value) => Math.round(1000 * value)).join()));
    assert.equal(places.size, 345);
  });

  it('divide each row evenly, with the 10-05 positions halfway', () => {
    for (const row of ['F7 F7h F5 F5h F3 F3h F1 F1h Fz F2h F2', 'CCPz CCP2h CCP2 CCP4h CCP4 CCP6h CCP6 TTP8h TTP8']) {
      const points = row.split(' ').map(at);
      const steps = points.slice(1).map((point, index) => degrees(point, points[index]));
      for (const step of steps) assertClose(step, steps[0], 1e-9);
    }
  });

  it('are drawn nose up, with the left ear on the left', () => {
    const flat = ['Cz', 'Fpz', 'T7', 'C4', 'Iz'].flatMap((name) => electrode(name).flat);
    assertClose(flat, [0, 0, 0, 1, -1, 0, 0.5, 0, 0, -1.25], 1e-12);
  });

  it('are found in any letter case and by their old names', () => {
    assert.equal(electrode('FCZ').name, 'FCz');
    assert.deepEqual(['t3', 'T4', 'T5', 'T6'].map(at), ['T7', 'T8', 'P7', 'P8'].map(at));
  });

  it('are undefined for other names', () => {
    for (const name of ['ch1', 'C7', 'Fp3', '', '__proto__']) assert.equal(electrode(name), undefined);
  });
});
