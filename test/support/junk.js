// Payloads that no node was made for, by name.
const wave = (length, phase = 0) => Array.from({ length }, (_, at) => 20 * Math.sin(phase + at * at * 0.37));
const rows = (count, length, phase = 0) => Array.from({ length: count }, (_, row) => wave(length, phase + row * row));

const recording = (fields) => ({
  data: rows(3, 1024),
  rate: 128,
  events: [1, 2, 3, 4].map((onset) => ({ onset, label: onset % 2 ? 'left' : 'right' })),
  ...fields,
});
const labels = ['a', 'b', 'a', 'b', 'a', 'b'];
const trials = (fields) => ({ data: labels.map((_, at) => rows(3, 64, at / 7)), rate: 128, labels, ...fields });
const features = (fields) => ({ data: rows(6, 3), labels, ...fields });
const predictions = (fields) => ({
  classes: ['a', 'b'],
  labels: ['a'],
  probabilities: [[0.9, 0.1]],
  truth: ['a'],
  ...fields,
});
const withValue = (value) => [wave(1024), wave(1024).with(500, value), wave(1024, 1)];
const scaled = (data, factor) => data.map((item) => (Array.isArray(item) ? scaled(item, factor) : item * factor));
const NAMES = ['__proto__', 'constructor', 'toString'];

function circular() {
  const data = [];
  data.push(data);
  return { data, rate: 128 };
}

const junk = () => ({
  undefined: undefined,
  null: null,
  true: true,
  'a number': 42,
  NaN: NaN,
  'a BigInt': 10n,
  'a Date': new Date(0),
  'an empty string': '',
  'a word': 'hello',
  'broken JSON': '{"data": [[1, 2',
  'an empty Buffer': Buffer.alloc(0),
  'a Buffer of noise': Buffer.from(wave(999).map((value) => value * 6)),
  'a typed array': new Float32Array(7),
  'an empty array': [],
  'an array of nulls': [null, [null], [[null]]],
  'an empty object': {},
  'an object with no prototype': Object.create(null),
  'an own __proto__': JSON.parse('{"__proto__": {"polluted": 1}, "data": [[1, 2]], "rate": 128}'),
  'data that is null': { data: null, rate: 128 },
  'data that only has a length': { data: { length: 1e9 }, rate: 128 },
  'data that holds itself': circular(),
  'no channels': recording({ data: [] }),
  'no samples': recording({ data: [[], []] }),
  'trials with no samples': trials({ data: labels.map(() => [[]]) }),
  'a null row': recording({ data: [null, wave(8)] }),
  'a null trial': trials({ data: trials().data.with(3, null) }),
  'a ragged recording': recording({ data: [wave(1024), wave(1000)] }),
  'ragged trials': trials({ data: trials().data.with(2, rows(2, 64)) }),
  'ragged features': features({ data: rows(6, 3).with(4, [1]) }),
  'a NaN sample': recording({ data: withValue(NaN) }),
  'an infinite sample': recording({ data: withValue(Infinity) }),
  'a sample that is text': recording({ data: withValue('7') }),
  'flat trials': trials({ data: scaled(trials().data, 0) }),
  'flat features': features({ data: scaled(rows(6, 3), 0) }),
  'a huge recording': recording({ data: scaled(rows(3, 1024), 1e300) }),
  'huge trials': trials({ data: scaled(trials().data, 1e300) }),
  'huge features': features({ data: scaled(rows(6, 3), 1e300) }),
  'tiny trials': trials({ data: scaled(trials().data, 1e-300) }),
  'one sample': trials({ data: labels.map((_, at) => [[at]]) }),
  'one trial': trials({ data: [rows(3, 64)], labels: ['a'] }),
  'one class': features({ labels: labels.map(() => 'a') }),
  'no labels': trials({ labels: undefined }),
  'too few labels': trials({ labels: ['a'] }),
  'labels that are objects': features({ labels: labels.map(() => ({})) }),
  'a rate of 0': recording({ rate: 0 }),
  'a negative rate': trials({ rate: -128 }),
  'a huge rate': recording({ rate: 1e300 }),
  'a tiny rate': recording({ rate: 1e-300 }),
  'channels that are text': recording({ channels: 'C3, Cz, C4' }),
  'repeated channels': trials({ channels: ['C3', 'c3', 'C4'] }),
  'no EEG channel': trials({ kinds: ['eog', 'other', 'other'] }),
  'events that are null': recording({ events: [null, 7] }),
  'a huge onset and duration': recording({
    events: [1e300, -1e300].map((onset) => ({ onset, duration: 1e300, label: 'left' })),
  }),
  'a huge segment': recording({ segments: [{ start: 0, end: 1e15 }] }),
  'huge timing': features({ timing: labels.map(() => ({ start: -1e300, end: 1e300, anchor: 0, span: 0 })) }),
  'bands that are null': trials({ bands: [null] }),
  'a chunk from far ahead': recording({ stream: 'far', first: 1e15 }),
  'a chunk with a huge rate': recording({ stream: 'fast', first: 0, rate: 1e12 }),
  'a ragged chunk': recording({ stream: 'ragged', first: 0, data: [[1, 2], [1]] }),
  'channels named as built-ins': recording({
    channels: NAMES,
    events: NAMES.map((label, onset) => ({ onset, label })),
  }),
  'classes named as built-ins': trials({ channels: NAMES, labels: [...NAMES, ...NAMES], groups: [...NAMES, ...NAMES] }),
  'features named as built-ins': features({ names: NAMES, labels: [...NAMES, ...NAMES] }),
  'empty predictions': predictions({ labels: [], probabilities: [], truth: [] }),
  'predictions with no classes': predictions({ classes: undefined }),
  'predictions of NaN': predictions({ probabilities: [[NaN, NaN]] }),
  'predictions of null': predictions({ probabilities: [null], labels: [null], times: [null] }),
  'predictions with empty decisions': predictions({ decisions: [[]] }),
  'half a score': { accuracy: 1, kappa: 1, confusion: null },
  'half a model': { format: 'node-red-bci-model', version: 1 },
});

module.exports = { junk };
