// Runs the tests in two lanes at once. Those that open ports share a lane, since LSL's streams would find each other.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { globSync } from 'tinyglobby';

const CALCULATIONS = [
  'test/{formats,gate,kernels,pipeline,plots,signal,simulator,stages,study,tasks}/**/*.test.js',
  'test/live/{chunk-sizes,predictor,rehearsal,resampling}.test.js',
  'test/nodes/model-file.test.js',
  'test/docs.test.js',
];

async function lane(ignored, isShown) {
  const args = [
    'node_modules/mocha/bin/mocha.js',
    ...ignored.flatMap((glob) => ['--ignore', glob]),
    ...process.argv.slice(2),
  ];
  const child = spawn(process.execPath, args, { stdio: isShown ? 'inherit' : 'pipe' });
  const output = [];
  for (const stream of [child.stdout, child.stderr]) stream?.on('data', (bytes) => output.push(bytes));
  const [code] = await once(child, 'close');
  return { code, output };
}

const others = globSync('test/**/*.test.js', { ignore: CALCULATIONS });
const results = await Promise.all([lane(CALCULATIONS, true), lane(others, false)]);
process.stdout.write(Buffer.concat(results.flatMap(({ output }) => output)));
process.exitCode = results.every(({ code }) => code === 0) ? 0 : 1;
