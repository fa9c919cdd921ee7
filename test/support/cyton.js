// An emulated Cyton and its dongle, on a pseudo-terminal that socat makes. It answers as OpenBCI's firmware 3.1.2 does.
const { spawn, spawnSync } = require('node:child_process');
const { once } = require('node:events');
const { existsSync } = require('node:fs');
const { join } = require('node:path');
const { parseKnownOptions } = require('../../dist/src/options/parse');
const { EegGenerator } = require('../../dist/src/simulator/generator');
const { SIMULATOR_OPTIONS } = require('../../dist/src/simulator/options');
const { scratchFolder } = require('./data');
const { until } = require('./node-red');

const RATE = 250;
const GAINS = [1, 2, 4, 6, 8, 12, 24];
const PINS = '12345678QWERTYUI';
const DEFAULT_CHANNELS = 'Fp1, Fp2, C3, C4, P7, P8, O1, O2';

/** `describe` for tests that need a pseudo-terminal. Without socat it says that it skips. */
function describeWithPty(title, body) {
  if (!spawnSync('socat', ['-V']).error) return describe(title, body);
  return describe(title, () => it.skip('skipped: install socat, for a pseudo-terminal'));
}

/** A packet of eight counts. */
function packetOf(counter, counts, footer = 0xc0) {
  const packet = Buffer.alloc(33);
  [packet[0], packet[1], packet[32]] = [0xa0, counter, footer];
  counts.forEach((count, pin) => packet.writeIntBE(Math.max(-(2 ** 23), Math.min(2 ** 23 - 1, count)), 2 + 3 * pin, 3));
  return packet;
}

/** A source: bci-simulator's subject. `obey` takes a `msg.cue` of bci-cue, or a label, or nothing for rest. */
function simulatedSubject(options = {}) {
  const all = parseKnownOptions(SIMULATOR_OPTIONS, { channels: DEFAULT_CHANNELS, rate: RATE, ...options });
  const generator = new EegGenerator(all);
  return {
    next: (count) => generator.next(count),
    obey: (cue) => generator.cue(cue?.phase ? (cue.phase === 'imagine' ? cue.label : undefined) : cue),
  };
}

/** A source: `data`, as [channel][sample] in microvolts at 250 Hz, over and over. */
function looped(data) {
  let at = 0;
  return {
    next(count) {
      const first = (at += count) - count;
      return data.map((row) => Array.from({ length: count }, (_, own) => row[(first + own) % row.length]));
    },
  };
}

class Cyton {
  /** Every command that it was given. */
  commands = [];
  isStreaming = false;
  /** Switched off, it leaves the dongle to answer. */
  isOn = true;
  /** Changes the bytes of a packet, given its number since the start: for losses and damage. */
  tamper = (packet) => packet;
  #pending = '';

  constructor({
    source = simulatedSubject(),
    daisy = false,
    firmware = 'v3.1.2',
    path = join(scratchFolder(), 'cyton'),
  }) {
    Object.assign(this, { source, daisy, firmware, path });
    this.#reset();
  }

  async plug() {
    this.socat = spawn('socat', [`PTY,link=${this.path},raw,echo=0`, 'STDIO'], { stdio: ['pipe', 'pipe', 'ignore'] });
    this.socat.stdin.on('error', () => undefined);
    this.socat.stdout.on('data', (bytes) => [...bytes.toString('latin1')].forEach((sign) => this.#hear(sign)));
    this.timer = setInterval(() => this.#sample(), 8);
    await until(() => existsSync(this.path), 'the pseudo-terminal');
    return this;
  }

  /** The board streams on, as a real one does. Call it to end a test, too. */
  async unplug() {
    const { socat } = this;
    clearInterval(this.timer);
    this.socat = undefined;
    if (socat) await Promise.all([once(socat, 'exit'), socat.kill()]);
  }

  /** Puts bytes on the line. */
  send(bytes) {
    this.socat?.stdin.write(bytes);
  }

  #reset() {
    this.isStreaming = false;
    this.usesDaisy = this.daisy;
    this.pins = Array.from(PINS, () => ({ isOn: true, gain: 24 }));
  }

  #hear(sign) {
    const command = this.#pending + sign;
    this.#pending = command[0] === 'x' && command.length < 9 ? command : '';
    if (this.#pending) return;
    if (!this.isOn) return this.send('Failure: Communications timeout - Device failed to poll Host$$$');
    this.commands.push(command);
    const answer = this.#obey(command);
    if (answer && !this.isStreaming) this.send(`${answer}$$$`);
  }

  #obey(command) {
    const hadDaisy = this.usesDaisy;
    switch (command[0]) {
      case 'v':
        this.#reset();
        return [
          'OpenBCI V3 8-16 channel\nOn Board ADS1299 Device ID: 0x3E\n',
          this.daisy ? 'On Daisy ADS1299 Device ID: 0x3E\n' : '',
          'LIS3DH Device ID: 0x33\n',
          this.firmware ? `Firmware: ${this.firmware}\n` : '',
        ].join('');
      case 'b':
        [this.isStreaming, this.started, this.sent, this.before] = [true, performance.now(), 0, undefined];
        return '';
      case 's':
        this.isStreaming = false;
        return '';
      case 'd':
        this.pins.forEach((pin) => Object.assign(pin, { isOn: true, gain: 24 }));
        return 'updating channel settings to default';
      case 'c':
        this.usesDaisy = false;
        return hadDaisy ? 'daisy removed' : '';
      case 'C':
        this.usesDaisy = this.daisy;
        return hadDaisy ? '16' : this.daisy ? 'daisy attached16' : 'no daisy to attach!8';
      case 'x':
        if (command[8] !== 'X') return 'Failure: Err: 9th char not X';
        this.pins[PINS.indexOf(command[1])] = { isOn: command[2] === '0', gain: GAINS[command[3]] };
        return this.firmware ? `Success: Channel set for ${PINS.indexOf(command[1]) + 1}` : '';
    }
  }

  #sample() {
    if (!this.isStreaming || !this.isOn) return;
    const due = Math.floor(((performance.now() - this.started) / 1000) * RATE) - this.sent;
    if (due === 0) return;
    const rows = this.source.next(due);
    const packets = Array.from({ length: due }, (_, at) => {
      const number = this.sent++;
      const counts = this.pins.map(({ isOn, gain }, pin) =>
        isOn ? Math.round(((rows[pin]?.[at] ?? 0) * gain * (2 ** 23 - 1)) / 4.5e6) : 0,
      );
      const means = counts.map((count, pin) => (this.before ? Math.trunc((count + this.before[pin]) / 2) : 0));
      this.before = counts;
      const sent = !this.usesDaisy ? counts.slice(0, 8) : number % 2 ? means.slice(0, 8) : means.slice(8);
      return this.tamper(packetOf(number % 256, sent), number);
    });
    this.send(Buffer.concat(packets));
  }
}

/** Give its `path` as the port. `source.next(count)` gives [pin][sample], in microvolts at 250 Hz. */
const emulateCyton = (options = {}) => new Cyton(options).plug();

module.exports = { describeWithPty, emulateCyton, looped, packetOf, simulatedSubject };
