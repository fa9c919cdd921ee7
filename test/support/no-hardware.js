// Keeps tests, and the processes that they start, away from this machine's serial ports and radio. The only ports that
// are listed are those in BCI_TEST_PORTS, as JSON, and Bluetooth is the real driver over the air of ./muse.js.
const Module = require('node:module');

const load = Module._load;
Module._load = function (name, ...rest) {
  if (name === '@stoprocent/noble') {
    // It fails here, as the real one would, where it is not installed.
    const Noble = load.call(this, `${name}/lib/noble`, ...rest);
    return { withBindings: () => new Noble(require('./muse').air) };
  }
  const loaded = load.call(this, name, ...rest);
  if (name === 'serialport') loaded.SerialPort.list = async () => JSON.parse(process.env.BCI_TEST_PORTS ?? '[]');
  return loaded;
};

const preload = `--require ${JSON.stringify(__filename)}`;
if (!process.env.NODE_OPTIONS?.includes(preload))
  process.env.NODE_OPTIONS = `${process.env.NODE_OPTIONS ?? ''} ${preload}`;
