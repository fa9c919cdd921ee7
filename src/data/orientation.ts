// Tells samples × channels from channels × samples. Thousands of channels would keep a stage busy for minutes.

/** No cap has more electrodes, and few amplifiers have more inputs. */
const [DENSEST_CAP, MOST_INPUTS] = [300, 512];
/** Up to here, a short piece of a recording is too likely. */
const ORDINARY = 128;
const PROBES = 64;

/** The usual step from one row to the next, as a share of the usual step along a row. */
function stepAcross(rows: ArrayLike<ArrayLike<number>>): number {
  let [across, along] = [0, 0];
  for (let row = 1; row < rows.length; row++) {
    for (let at = 1; at < Math.min(rows[0].length, PROBES); at++) {
      across += Math.abs(rows[row]?.[at] - rows[row - 1]?.[at]);
      along += Math.abs(rows[row]?.[at] - rows[row]?.[at - 1]);
    }
  }
  return across / along;
}

/** Whether rows that should be channels, and have no names to vouch for them, are plainly samples. */
export function isTransposed(rows: ArrayLike<ArrayLike<number>>): boolean {
  if (rows.length <= ORDINARY || rows.length <= rows[0].length) return false;
  if (rows.length > MOST_INPUTS || (rows.length > DENSEST_CAP && rows.length >= 8 * rows[0].length)) return true;
  // A few samples of a dense cap change less from one to the next than from channel to channel.
  return rows.length >= 2 * rows[0].length && stepAcross(rows) < (rows.length >= 8 * rows[0].length ? 1.5 : 0.5);
}
