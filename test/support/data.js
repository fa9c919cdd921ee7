const assert = require('node:assert/strict');
const { mkdtempSync, rmSync } = require('node:fs');
const { tmpdir } = require('node:os');
const { join } = require('node:path');

/** A path in the folder of real recordings. */
const dataPath = (...parts) => join(process.env.BCI_DATA, ...parts);

/** `describe` for tests that read real recordings. Without them it says that it skips. */
function describeWithData(title, body) {
  if (process.env.BCI_DATA) return describe(title, body);
  return describe(title, () => it.skip('skipped: set BCI_DATA to the folder of real recordings'));
}

/** A new folder, removed when the tests end. */
function scratchFolder() {
  const folder = mkdtempSync(join(tmpdir(), 'bci-'));
  if (scratch.length === 0)
    process.once('exit', () => scratch.forEach((path) => rmSync(path, { recursive: true, force: true })));
  scratch.push(folder);
  return folder;
}
const scratch = [];

/** Nested arrays of numbers agree to within an absolute tolerance. */
function assertClose(actual, expected, tolerance, where = 'value') {
  if (typeof expected === 'number') {
    if (!(Math.abs(actual - expected) <= tolerance))
      assert.fail(`${where} is ${actual}, not ${expected} ± ${tolerance}`);
    return;
  }
  assert.equal(actual.length, expected.length, `length of ${where}`);
  for (let at = 0; at < expected.length; at++) assertClose(actual[at], expected[at], tolerance, `${where}[${at}]`);
}

module.exports = { assertClose, dataPath, describeWithData, scratchFolder };
