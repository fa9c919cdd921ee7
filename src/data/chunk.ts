/**
 * A piece of a live stream: a plain recording, and where it lies in the stream. Any node may send one without the
 * last four fields, and it is then taken to follow the one before.
 */
export interface Chunk {
  /** [channel][sample], in microvolts. It may hold no samples, to carry a marker alone. */
  data: number[][];
  rate: number;
  channels?: string[];
  kinds?: string[];
  /** Onsets count from this chunk's first sample. A marker that came late has a negative one. */
  events?: { onset: number; duration?: number; label: string }[];
  /** Names one unbroken use of a source. Another name is another stream, whose time starts again. */
  stream?: string;
  /** The index of its first sample in the stream. Lost samples are counted, so a jump is a gap. */
  first?: number;
  /** Samples were lost before this chunk, even if `first` cannot say how many. */
  gap?: boolean;
  /** Played from a file or the simulator at other than real speed, so the wall clock says nothing about it. */
  replay?: boolean;
}
