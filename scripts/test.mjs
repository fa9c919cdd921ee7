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
  const child = spawn(process.execPath, args);
  let output = '';
  for (const stream of [child.stdout, child.stderr]) {
    stream.setEncoding('utf8').on('data', (text) => {
      output += text;
      if (isShown) process.stdout.write(text);
    });
  }
  const [code] = await once(child, 'close');
  return { code, output };
}

const others = globSync('test/**/*.test.js', { ignore: CALCULATIONS });
const [shown, held] = await Promise.all([lane(CALCULATIONS, true), lane(others, false)]);
process.stdout.write(held.output);
// The first lane's failures are now a thousand lines up, and a log is read from its end.
if (shown.code !== 0) console.log(shown.output.match(/^.*\d+ failing[^]*/m)?.[0] ?? shown.output.slice(-4000));
process.exitCode = shown.code === 0 && held.code === 0 ? 0 : 1;
