// Little-endian numbers as files store them.

export interface SampleType {
  readonly bytes: number;
  get(view: DataView, from: number): number;
  /** Puts `count` values, `stride` bytes apart from byte `from`, into `row` from index `at`. */
  decode(view: DataView, from: number, stride: number, row: Float64Array, at: number, count: number): void;
}

function sampleType(bytes: number, get: (view: DataView, from: number) => number): SampleType {
  return {
    bytes,
    get,
    decode(view, from, stride, row, at, count) {
      for (const end = at + count; at < end; at++, from += stride) row[at] = get(view, from);
    },
  };
}

export const SAMPLE_TYPES = {
  int8: sampleType(1, (view, from) => view.getInt8(from)),
  uint8: sampleType(1, (view, from) => view.getUint8(from)),
  int16: sampleType(2, (view, from) => view.getInt16(from, true)),
  uint16: sampleType(2, (view, from) => view.getUint16(from, true)),
  int24: sampleType(3, (view, from) => view.getUint16(from, true) | (view.getInt8(from + 2) << 16)),
  uint24: sampleType(3, (view, from) => view.getUint16(from, true) | (view.getUint8(from + 2) << 16)),
  int32: sampleType(4, (view, from) => view.getInt32(from, true)),
  uint32: sampleType(4, (view, from) => view.getUint32(from, true)),
  int64: sampleType(8, (view, from) => Number(view.getBigInt64(from, true))),
  uint64: sampleType(8, (view, from) => Number(view.getBigUint64(from, true))),
  float32: sampleType(4, (view, from) => view.getFloat32(from, true)),
  float64: sampleType(8, (view, from) => view.getFloat64(from, true)),
};
