// Each suite in lsl/ runs in a network namespace of its own, so that no packet can leave the test.
const assert = require('node:assert/strict');
const { join } = require('node:path');
const { canIsolate, runIsolated } = require('../support/liblsl');

function isolated(title, file, needsLiblsl) {
  if (needsLiblsl && !process.env.BCI_LIBLSL)
    return it.skip(`${title}: skipped, set BCI_LIBLSL to the path of a liblsl`);
  // Whoever names a liblsl wants these to run, so a missing namespace is then a failure.
  if (!process.env.BCI_LIBLSL && !canIsolate())
    return it.skip(`${title}: skipped, as unshare and ip cannot make a network namespace here`);
  return it(title, () => {
    assert.ok(canIsolate(), 'unshare and ip cannot make a network namespace here');
    const mocha = [require.resolve('mocha/bin/mocha.js'), '--no-config', '--timeout', '180000'];
    const { status } = runIsolated([...mocha, join(__dirname, 'lsl', file)], { stdio: 'inherit', timeout: 600_000 });
    assert.equal(status, 0);
  });
}

describe('Lab Streaming Layer', () => {
  isolated('with a real liblsl', 'liblsl.js', true);
  isolated('into a model', 'model.js', true);
  isolated('on a network', 'network.js', false);
  isolated('in its example', 'example.js', false);
});
