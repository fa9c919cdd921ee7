// Emulated Muses. `air` stands where noble has the system's Bluetooth, so the rest of noble runs as it is.
const { EventEmitter } = require('node:events');

const uuid = (number) => `273e00${number}4c4d454d96bef03bac821358`;
const SERVICE = 'fe8d';
const CONTROL = '01';
const ELECTRODES = ['03', '04', '05', '06'];

class Air extends EventEmitter {
  muses = new Map();
  state = 'poweredOn';

  power(state) {
    this.emit('stateChange', (this.state = state));
  }

  start() {
    // As the real bindings do.
    process.on('SIGINT', (this.onSigInt = () => process.exit(1)));
    setImmediate(() => this.power(this.state));
  }

  stop() {
    this.removeAllListeners();
  }

  startScanning() {
    this.scan ??= setInterval(() => {
      for (const { id, name, isOn, isConnected } of this.muses.values())
        if (isOn && !isConnected)
          this.emit('discover', id, id.match(/../g).join(':'), 'public', true, { localName: name }, -60, true);
    }, 20);
    this.emit('scanStart');
  }

  stopScanning() {
    this.scan = void clearInterval(this.scan);
    this.emit('scanStop');
  }

  #answer(...event) {
    setImmediate(() => this.emit(...event));
  }

  connect(id) {
    this.muses.get(id).isConnected = true;
    this.#answer('connect', id, null);
  }

  cancelConnect(id) {
    this.disconnect(id);
  }

  disconnect(id) {
    Object.assign(this.muses.get(id), { isConnected: false, isStreaming: false, subscribed: new Set() });
    this.emit('disconnect', id, 0x13);
  }

  discoverServices(id) {
    this.#answer('servicesDiscover', id, [SERVICE]);
  }

  discoverCharacteristics(id, service) {
    const all = this.muses.get(id).characteristics.map((number) => ({ uuid: uuid(number), properties: ['notify'] }));
    this.#answer('characteristicsDiscover', id, service, all);
  }

  notify(id, service, characteristic, isOn) {
    if (characteristic === uuid('14'))
      return this.#answer('notify', id, service, characteristic, false, new Error('refused'));
    this.muses.get(id).subscribed.add(characteristic);
    this.#answer('notify', id, service, characteristic, isOn);
  }

  write(id, service, characteristic, bytes) {
    const muse = this.muses.get(id);
    if (characteristic === uuid(CONTROL) && bytes[0] === bytes.length - 1 && bytes.at(-1) === 0x0a) {
      const command = bytes.toString('latin1', 1, bytes.length - 1);
      muse.commands.push(command);
      muse.isStreaming = command === (muse.isAthena ? 'dc001' : 'd') || (muse.isStreaming && command !== 'h');
    }
    this.#answer('write', id, service, characteristic);
  }
}

const air = new Air();

/** An electrode's packet from a Muse before the Athena: twelve counts from 0 to 4095. */
function electrodePacket(counter, counts) {
  const hex = (value, digits) => value.toString(16).padStart(digits, '0');
  return Buffer.from(hex(counter % 65536, 4) + counts.map((count) => hex(count, 3)).join(''), 'hex');
}

/** It can be found until `off` is called. */
function emulateMuse({ name = 'Muse-1A2B', isAthena = false } = {}) {
  const muse = {
    id: `0055da00${String(air.muses.size).padStart(4, '0')}`,
    name,
    isAthena,
    isOn: true,
    commands: [],
    subscribed: new Set(),
    characteristics: [CONTROL, ...(isAthena ? ['13', '14'] : [...ELECTRODES, '07', '0b'])],
    /** `number` is the characteristic's own part of its UUID, such as '03'. */
    notify(number, bytes) {
      if (muse.isStreaming && muse.subscribed.has(uuid(number)))
        air.emit('read', muse.id, SERVICE, uuid(number), bytes, true);
    },
    /** Plays a source of [electrode][sample], in microvolts at 256 Hz, in real time. Not for an Athena. */
    play(source) {
      const started = performance.now();
      let counter = 0;
      const toCount = (value) => Math.max(0, Math.min(4095, Math.round(2048 + value * 2.048)));
      muse.timer = setInterval(() => {
        for (; 12 * (counter + 1) <= 0.256 * (performance.now() - started); counter++) {
          const rows = source.next(12);
          ELECTRODES.forEach((own, at) => muse.notify(own, electrodePacket(counter, Array.from(rows[at], toCount))));
        }
      }, 10);
      return muse;
    },
    off() {
      clearInterval(muse.timer);
      muse.isOn = false;
      if (muse.isConnected) air.disconnect(muse.id);
    },
  };
  air.muses.set(muse.id, muse);
  return muse;
}

module.exports = { air, electrodePacket, emulateMuse };
