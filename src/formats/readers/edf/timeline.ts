// The records of EDF+D may have pauses between them. Their samples are stored end to end, so the events move too.
import { lastAtMost, warnOfLostEvents } from '../../clean/gaps';
import type { RawEvent, ReadContext } from '../../reader';
import type { Annotations } from './annotations';
import type { EdfHeader } from './header';

/** Records that follow on from each other. */
interface Run {
  readonly record: number;
  readonly time: number;
}

function findRuns({ records, isDiscontinuous }: EdfHeader, starts: Float64Array, rate: number): Run[] {
  const runs = [{ record: 0, time: starts[0] || 0 }];
  if (!isDiscontinuous) return runs;
  starts.forEach((time, record) => {
    const run = runs.at(-1)!;
    const pause = time - (run.time + (record - run.record) * records.seconds);
    if (Math.abs(pause) < 0.5 / rate) return;
    if (!(pause > 0)) {
      const fault = Number.isNaN(time) ? 'does not say when it starts' : 'starts before the one before it ends';
      throw new Error(`The file is damaged: record ${record + 1} ${fault}.`);
    }
    runs.push({ record, time });
  });
  return runs;
}

export function placeInTime(
  header: EdfHeader,
  { events, starts }: Annotations,
  perRecord: number,
  context: ReadContext,
): { events: RawEvent[]; breaks: number[] } {
  const { seconds } = header.records;
  const runs = findRuns(header, starts, perRecord / seconds);
  const locate = (time: number): { stored: number; inPause: boolean } => {
    const index = Math.max(
      lastAtMost(runs.length, (run) => runs[run].time, time),
      0,
    );
    const stored = runs[index].record * seconds + (time - runs[index].time);
    const end = (runs[index + 1]?.record ?? Infinity) * seconds;
    return { stored: Math.min(stored, end), inPause: stored >= end };
  };
  const lost = new Set(events.filter(({ onset }) => locate(onset).inPause));
  warnOfLostEvents([...lost], 'in pauses of the recording', context);
  return {
    breaks: runs.map(({ record }) => record * perRecord),
    events: events
      .filter((event) => !lost.has(event))
      .map(({ onset, duration = 0, label }) => {
        const start = locate(onset).stored;
        return { onset: start, duration: runs.length > 1 ? locate(onset + duration).stored - start : duration, label };
      }),
  };
}
