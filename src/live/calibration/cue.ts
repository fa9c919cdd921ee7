// What bci-cue tells the subject's page, the simulator and the recorder. The page's script imports it too.

/** `msg.calibration`. `done` and `cancelled` come once, with the last chunk. */
export type CalibrationState = 'idle' | 'running' | 'done' | 'cancelled';

/** `msg.cue`: a phase has begun. */
export interface Cue {
  readonly phase: 'idle' | 'rest' | 'cue' | 'imagine' | 'paused' | 'done' | 'cancelled';
  /** The class, while it is shown. */
  readonly label?: string;
  /** From 1. */
  readonly trial?: number;
  readonly trials?: number;
  readonly duration?: number;
  /** The label that the phase leaves in the recording, if any. */
  readonly marker?: string;
  /** Where it begins, when a stream sets the pace. */
  readonly sample?: number;
  readonly stream?: string;
}

export type RunKind = 'calibration' | 'practice';

/** `msg.bciVisit`, with feedback on. It lets bci-record keep a calibration and its practice as one recording. */
export interface VisitPlace {
  readonly kind: RunKind;
  /** Another name is another run. */
  readonly run: string;
  /** How often this run has asked for the model to be refitted. */
  readonly refits: number;
}
