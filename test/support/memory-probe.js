// Loaded into a Node-RED under test with --expose-gc. At SIGWINCH, which Node-RED leaves alone,
// it prints the memory that a collection leaves.
if (require('node:worker_threads').isMainThread) {
  process.on('SIGWINCH', () => {
    global.gc();
    setImmediate(() => {
      global.gc();
      const { heapUsed, external, rss } = process.memoryUsage();
      console.log(`MEMORY ${JSON.stringify({ live: (heapUsed + external) / 1e6, resident: rss / 1e6 })}`);
    });
  });
}
