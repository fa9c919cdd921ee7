// Bytes that real headsets sent, each with the time at which it came, in seconds.
const { createHash } = require('node:crypto');
const { readFileSync } = require('node:fs');
const { dataPath } = require('./data');

const linesOf = (file) =>
  readFileSync(dataPath('devices', file), 'latin1')
    .trim()
    .split('\n')
    .map((line) => line.trim().split(/\s+/));

const cytonPackets = () =>
  linesOf('cyton-packets.log').map(([day, time, ...hex]) => ({
    time: Date.parse(`${day}T${time}Z`) / 1000,
    bytes: Buffer.from(hex.join(''), 'hex'),
  }));

/** `number` is the characteristic's own part of its UUID. */
const notifications = (file) =>
  linesOf(file).map(([time, uuid, hex]) => ({
    time: Date.parse(time) / 1000,
    number: uuid.slice(6, 8),
    bytes: Buffer.from(hex, 'hex'),
  }));

/** Stands for every value of [sample][channel], in single precision. */
const digestOf = (rows) => ({
  samples: rows.length,
  sha256: createHash('sha256').update(Float32Array.from(rows.flat())).digest('hex'),
});

module.exports = { cytonPackets, digestOf, notifications };
