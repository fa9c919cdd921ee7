// npm run bench [-- row …]. It runs the pack and its Python peer in turn for each row, and prints their ratio.
const { spawnSync } = require('node:child_process');
const { availableParallelism, cpus } = require('node:os');
const { join } = require('node:path');
const { kernelPath } = require('../../dist/src/kernels');
const { idle, live, training } = require('./flows');
const { filterBank } = require('./kernels');
const { accuracy, growth: subjects } = require('./study');

let described;

function peer(name, runs, channels = 22) {
  const { stdout, stderr, status } = spawnSync(process.env.BCI_PYTHON ?? 'python3', [
    join(__dirname, 'peers.py'),
    name,
    runs,
    channels,
  ]);
  if (status !== 0)
    throw new Error(
      `The peers need Python with pyRiemann, MNE and scikit-learn; BCI_PYTHON names it.\n${stderr ?? ''}`,
    );
  const { libraries, ...result } = JSON.parse(stdout);
  if (!described) console.log((described = libraries));
  return result;
}

const time = (ms) => (ms >= 1000 ? `${(ms / 1000).toFixed(2)} s` : `${ms.toPrecision(3)} ms`);
const memory = (mb) => `${Math.round(mb)} MB`;

/** `times` are the peer's, by its count of threads. The least is the one to beat. */
function compare(title, ours, { times, processor }) {
  const each = Object.entries(times).map(([threads, ms]) => `${time(ms)} on ${threads}`);
  console.log(`${title}\n  peer, by threads: ${each.join(', ')}`);
  const best = Math.min(...Object.values(times));
  for (const run of ['first', 'rested', 'warm'].filter((run) => ours[run]))
    console.log(`  ${run}: ${time(ours[run])}, ${(best / ours[run]).toFixed(1)} times as fast`);
  if (ours.processor)
    console.log(`  processor time, all threads: ${time(ours.processor)} against ${time(processor)} on one`);
  if (ours.mb) console.log(`  peak memory: ${memory(ours.mb)}`);
}

const tangent = (channels, runs, peerRuns) => async () =>
  compare(
    `Tangent space, ${channels} channels, a fit and five folds, against pyRiemann`,
    await training('tangent', { channels, folds: 5, runs }),
    peer('tangent', peerRuns, channels),
  );

const ica = (title, gaussians, name, runs) => async () =>
  compare(
    `ICA of 64 channels, ${title}, against scikit-learn`,
    await training('ica', { channels: 64, gaussians, runs: 3 }),
    peer(name, runs, 64),
  );

const growth = (pipeline) => async () => {
  let base;
  for (const [trials, channels] of [
    [288, 22],
    [2880, 22],
    [288, 118],
  ]) {
    const { first, processor, mb } = await training(pipeline, { trials, channels, folds: 10 });
    const ratio = (first / (base ??= first)).toFixed(1);
    console.log(
      `First run of ${pipeline}, ${trials} trials × ${channels} channels: ${time(first)}, ${ratio} times as long, processor ${time(processor)}, peak ${memory(mb)}`,
    );
  }
};

const ROWS = {
  'tangent-22': tangent(22, 4, 5),
  'tangent-64': tangent(64, 3, 1),
  'tangent-118': tangent(118, 1, 1),
  async kcca() {
    const ours = await training('kcca', { folds: 10, runs: 3, rested: 3 });
    compare('KCCA pipeline, a fit and ten folds, against NumPy', ours, peer('train-numpy', 3));
  },
  async mne() {
    const ours = await training('kcca', { folds: 10, runs: 4 });
    compare("KCCA pipeline, a fit and ten folds, against MNE's CSP", ours, peer('train-mne', 1));
  },
  ica: ica('until it converges', 0, 'ica', 3),
  'ica-long': ica('all 200 iterations', 32, 'ica-long', 1),
  async 'filter-bank'() {
    const [alone, inFlow, theirs] = [await filterBank(), await training('bank', { runs: 4 }), peer('filter-bank', 3)];
    compare('Filter bank on one thread, against SciPy', alone, theirs);
    compare('Filter bank and log power in a flow, against SciPy', inFlow, theirs);
  },
  async live() {
    const [ours, resting] = [await live(), await idle()];
    compare('One live window, against SciPy and scikit-learn', ours, peer('window', 500));
    console.log(`  that is ${memory(ours.mb - resting.mb)} above an idle Node-RED's ${memory(resting.mb)}`);
    console.log(`  99th percentile: ${time(ours.slowest)}; in the first thousand windows, ${time(ours.slowestEarly)}`);
  },
  'growth-lda': growth('lda'),
  'growth-kcca': growth('kcca'),
  'growth-tangent': growth('tangent'),
  accuracy,
  subjects,
};

async function main(names) {
  const unknown = names.find((name) => !Object.hasOwn(ROWS, name));
  if (unknown) throw new Error(`There is no row "${unknown}". The rows are: ${Object.keys(ROWS).join(', ')}.`);
  console.log(`${cpus()[0].model}, ${availableParallelism()} cores, Node.js ${process.version}, ${kernelPath} kernels`);
  for (const name of names.length > 0 ? names : Object.keys(ROWS)) await ROWS[name]();
}

main(process.argv.slice(2)).catch((error) => {
  console.error(error.message);
  process.exitCode = 1;
});
