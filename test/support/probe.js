// Loaded into a real Node-RED with --require. It tells a test, over loopback, what goes on inside the process.
const { createHook } = require('node:async_hooks');
const { readFileSync } = require('node:fs');
const { createServer } = require('node:http');
const { join } = require('node:path');
const { isMainThread } = require('node:worker_threads');

const DIST = join(__dirname, '../../dist');
const LASTING = new Set(['Timeout', 'TCPSERVERWRAP', 'TCPWRAP', 'UDPWRAP', 'STATWATCHER', 'FSEVENTWRAP']);

/** This thread's CPU time in milliseconds, to the nearest 10. Unlike the wall clock, other processes do not add to it. */
function busyTime() {
  const fields = readFileSync('/proc/thread-self/stat', 'utf8').split(') ')[1].split(' ');
  return 10 * (Number(fields[11]) + Number(fields[12]));
}

function serve() {
  const workers = new Set();
  process.on('worker', (worker) => workers.add(worker.once('exit', () => workers.delete(worker))));

  const open = new Map();
  const hook = createHook({
    init(id, type, trigger) {
      if (!LASTING.has(type)) return;
      const line = new Error().stack.split('\n').find((frame) => frame.includes(DIST));
      // A server, and each socket that it accepts, is made with none of its owner's code on the stack.
      const isServed = type === 'TCPSERVERWRAP' || (type === 'TCPWRAP' && open.has(trigger));
      if (line || isServed) open.set(id, `${type} ${line?.trim() ?? ''}`);
    },
    destroy: (id) => open.delete(id),
  });

  let [last, longest] = [busyTime(), 0];
  setInterval(() => {
    const now = busyTime();
    [last, longest] = [now, Math.max(longest, now - last)];
  }, 5).unref();

  const answers = {
    /** From now on, notes the timers, sockets and watchers that the pack opens. */
    '/watch'() {
      Error.stackTraceLimit = 30;
      hook.enable();
    },
    '/open': () => ({ workers: workers.size, handles: [...open.values()] }),
    '/end-workers': () => Promise.all([...workers].map((worker) => worker.terminate())),
    /** The longest that the event loop was kept from turning, since the last time of asking. */
    '/stall': () => ([, longest] = [longest, 0])[0],
  };
  createServer(async (request, response) => response.end(JSON.stringify((await answers[request.url]()) ?? null)))
    .listen(Number(process.env.PROBE_PORT), '127.0.0.1')
    .unref();
}

if (isMainThread) serve();
