// npm run bench [-- row …]. It runs the pack and its Python peer in turn for each row, and prints their ratio.
const { spawnSync } = require('node:child_process');
const { readFileSync } = require('node:fs');
const { availableParallelism, cpus } = require('node:os');
const { join } = require('node:path');
const { kernelPath } = require('../../dist/src/kernels');
const { accuracy } = require('./accuracy');
const { idle, live, training } = require('./flows');
const { filterBank, icaIteration } = require('./kernels');

// Debian's OpenBLAS does not know some new processors, and would run its slowest code.
const flags = readFileSync('/proc/cpuinfo', 'utf8');
const coreType = /\bavx512f\b/.test(flags) ? 'SkylakeX' : /\bavx2\b/.test(flags) ? 'Haswell' : undefined;

function peer(name) {
  const env = { ...process.env, ...(coreType && { OPENBLAS_CORETYPE: coreType }) };
  const { stdout, stderr, status } = spawnSync(
    process.env.BCI_PYTHON ?? '/usr/bin/python3',
    [join(__dirname, 'peers.py'), name],
    { env },
  );
  if (status !== 0) throw new Error(`The peers need Python with MNE and scikit-learn; BCI_PYTHON names it.\n${stderr}`);
  return JSON.parse(stdout);
}

const time = (ms) => (ms >= 1000 ? `${(ms / 1000).toFixed(2)} s` : `${ms.toPrecision(3)} ms`);
const memory = (mb) => `${Math.round(mb)} MB`;

function compare(title, ours, name) {
  const theirs = peer(name);
  const peaks = ours.mb ? `; peak ${memory(ours.mb)} against ${memory(theirs.mb)}` : '';
  console.log(
    `${title}: ${time(ours.ms)} against ${time(theirs.ms)} (${theirs.blas}), ${(theirs.ms / ours.ms).toFixed(1)} times as fast${peaks}`,
  );
}

let kcca;
const ROWS = {
  async 'filter-bank'() {
    compare('Filter bank and log power in a flow, against SciPy', await training('bank'), 'filter-bank');
    compare('Filter bank on one thread, against SciPy', await filterBank(), 'filter-bank');
  },
  async train() {
    compare('KCCA pipeline, fit and ten folds, against NumPy', (kcca ??= await training('kcca')), 'train-numpy');
    console.log(`  its first run, which starts the workers: ${time(kcca.first)}`);
  },
  mne: async () => compare("KCCA pipeline, against MNE's CSP", (kcca ??= await training('kcca')), 'train-mne'),
  tangent: async () => compare('Tangent space, fit and ten folds, against NumPy', await training('tangent'), 'tangent'),
  async live() {
    const [ours, resting] = [await live(), await idle()];
    compare('One live window, against SciPy and scikit-learn', ours, 'window');
    console.log(`  99th percentile: ${time(ours.slowest)}, ${(ours.slowest / ours.ms).toFixed(1)} medians`);
    console.log(`  the same in the first thousand windows: ${time(ours.slowestEarly)}`);
    console.log(`  peak memory: ${memory(ours.mb - resting.mb)} above an idle Node-RED's ${memory(resting.mb)}`);
  },
  ica: async () => compare('One FastICA iteration, against scikit-learn', await icaIteration(), 'ica'),
  async growth() {
    for (const pipeline of ['lda', 'kcca', 'tangent']) {
      for (const shape of [
        { trials: 288, channels: 22 },
        { trials: 2880, channels: 22 },
        { trials: 288, channels: 118 },
      ]) {
        const { ms, mb } = await training(pipeline, shape, 1);
        console.log(
          `One cold run of ${pipeline}, ${shape.trials} trials × ${shape.channels} channels: ${time(ms)}, peak ${memory(mb)}`,
        );
      }
    }
  },
  accuracy,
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
