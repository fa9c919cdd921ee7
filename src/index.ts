// The typed core, for scripts. Everything here is public, and nothing else is.
export type { Chunk } from './data/chunk';
export type { PlainFeatures, PlainRecording, PlainTrials } from './data/to-plain';
export type { Marker, Predictions } from './data/types';
export { write } from './formats/export/export';
export { read, type SourceInput } from './formats/read';
export { readSubjects } from './formats/split';
export { Decider, type Decision } from './live/decision';
export { follow, predict } from './live/predictor/library';
export type { Step } from './pipeline/history';
export { evaluate, run, train, tune, type StageCall } from './pipeline/library';
export { Model } from './pipeline/model';
export { modelFromJson, modelToJson } from './pipeline/model-file';
export { Features, Recording, Trials } from './pipeline/payloads';
export type { Score } from './pipeline/score';
export type { Tuning } from './pipeline/tune-grid';
export { plot } from './plots/plot';
export { electrode } from './signal/montage';
export { simulate, simulateNohDeSa, simulatePart } from './simulator/simulate';
