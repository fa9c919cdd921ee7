// A task that cannot finish unless a second worker joins it.
const { threadId } = require('node:worker_threads');
const { sharedArray } = require('../../dist/src/tasks/garbage');
const { defineTask } = require('../../dist/src/tasks/task');
const { defineWork, withTeam } = require('../../dist/src/tasks/team');

const PARTS = 20;

/** `cells` gets each part's count of turns, and then a flag that a helper has come. */
exports.work = defineWork(__filename, 'work', ({ cells, leader, helperDies }, part) => {
  const counts = new Int32Array(cells.buffer);
  if (threadId === leader) Atomics.wait(counts, PARTS, 0);
  Atomics.store(counts, PARTS, 1);
  Atomics.notify(counts, PARTS);
  if (threadId !== leader && helperDies) process.exit();
  Atomics.add(counts, part, 1);
});

/** With `until`, it keeps its team after the rounds, until that is set. */
exports.task = defineTask(__filename, 'task', ({ rounds, helperDies = 0, until }, report) => {
  const cells = sharedArray(2 ** 12);
  withTeam(exports.work, { cells, leader: threadId, helperDies }, PARTS, (round) => {
    for (let count = 0; count < rounds; count++) round();
    report('done');
    if (until) Atomics.wait(until, 0, 0);
  });
  return [...new Int32Array(cells.buffer, 0, PARTS)];
});

exports.release = defineTask(__filename, 'release', (until) => {
  Atomics.store(until, 0, 1);
  Atomics.notify(until, 0);
});
