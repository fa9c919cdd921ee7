// Imports run one way. Types count too, since a circle of them is as hard to read as any other.

/** A folder of src/ imports from its own layer and from those below. */
const LAYERS = [
  'formats|live|plots|simulator|study',
  'pipeline',
  'stages|gate',
  'data|stats',
  'signal|linalg|kernels|options|tasks',
];

const refuse = (name, from, to) => ({ name, severity: 'error', from, to });

module.exports = {
  forbidden: [
    refuse('no-circle', {}, { circular: true }),
    refuse('core-knows-no-nodes', { path: '^src/' }, { path: '^nodes/|node-red' }),
    refuse('runtime-knows-no-browser', { path: '^nodes/', pathNot: '^nodes/browser/' }, { path: '^nodes/browser/' }),
    refuse('only-recording-knows-files', { path: '^src/live/(?!record/)' }, { path: '^src/formats/' }),
    ...LAYERS.slice(1).map((layer, index) =>
      refuse('layers', { path: `^src/(${layer})/` }, { path: `^src/(${LAYERS.slice(0, index + 1).join('|')})/` }),
    ),
  ],
  options: { tsPreCompilationDeps: true, doNotFollow: { path: 'node_modules' }, exclude: '^src/kernels/assembly/' },
};
