const { spawn } = require('node:child_process');
const { once } = require('node:events');
const { writeFileSync } = require('node:fs');
const { userInfo } = require('node:os');
const { join } = require('node:path');
const { scratchFolder } = require('./data');
const { freePort, until } = require('./node-red');

/** A real broker on a free loopback port. It keeps retained messages across `stop` and `start`. */
async function startMosquitto() {
  const [folder, port] = [scratchFolder(), await freePort()];
  const settings = [
    `listener ${port} 127.0.0.1`,
    'allow_anonymous true',
    `user ${userInfo().username}`,
    'log_type all',
  ];
  writeFileSync(
    join(folder, 'conf'),
    [...settings, 'persistence true', `persistence_location ${folder}/`, ''].join('\n'),
  );
  let child, exited, log;
  const broker = {
    port,
    async start() {
      log = '';
      child = spawn('mosquitto', ['-c', join(folder, 'conf')], { env: { PATH: `${process.env.PATH}:/usr/sbin` } });
      exited = once(child, 'exit');
      child.stderr.on('data', (text) => (log += text));
      await until(
        () => / running/.test(log),
        () => `Mosquitto:\n${log}`,
      );
    },
    stop: async () => (child.kill(), await exited),
    /** Waits until it has granted this many subscriptions since it started. */
    subscribed: (count) =>
      until(
        () => log.split('Sending SUBACK').length > count,
        () => `subscribers:\n${log}`,
      ),
    /** The ids of the clients that got messages on topics with this start. */
    receivers: (topic) =>
      new Set(
        [...log.matchAll(/Sending PUBLISH to (\S+) \(.*'(.*)'/g)].flatMap(([, id, own]) =>
          own.startsWith(topic) ? id : [],
        ),
      ),
  };
  await broker.start();
  return broker;
}

module.exports = { startMosquitto };
