const MICROVOLTS = new Map([
  ['v', 1e6],
  ['mv', 1e3],
  ['uv', 1],
  ['nv', 1e-3],
]);
const PROBES = 2000;
/** From one sample to the next, EEG moves by 0.1 to 100 µV. */
const LARGEST_STEP_IN_VOLTS = 5e-4;

/** Microvolts in one `unit`, or undefined where it is not a voltage. */
export function microvoltsPer(unit: string): number | undefined {
  const short = unit
    .trim()
    // The micro sign and the Greek mu, also as Latin-1 shows their UTF-8, Shift JIS and DOS bytes.
    .replace(/^(Â?µ|μ|Î¼|\x83Ê|ƒÊ|æ|\uFFFD)/, 'u')
    .toLowerCase()
    .replace(/^micro-?/, 'u')
    .replace(/^milli-?/, 'm')
    .replace(/^nano-?/, 'n')
    .replace(/volts?$/, 'v');
  return MICROVOLTS.get(short);
}

/** Volts behind a sign that some change of code page has mangled, such as `?V`. It was most likely a micro sign. */
export function isGarbled(unit = ''): boolean {
  return /^[^a-z\d]{1,6}v$|^[^ -~]{1,6}.?v$/i.test(unit.trim()) && microvoltsPer(unit) === undefined;
}

/** Whether a unit says nothing. */
export function isUnstated(unit = ''): boolean {
  return /^(|n\/?a|none|unknown|\?+|-+|a\.?u\.?|counts?|raw|adc|lsb)$/i.test(unit.trim()) || isGarbled(unit);
}

/** Judges by the median step between samples, which offsets, drift and artefacts hardly move. */
export function looksLikeVolts(rows: readonly Float64Array[]): boolean {
  const steps: number[] = [];
  for (const row of rows) {
    const stride = Math.ceil(row.length / PROBES);
    for (let at = 1; at < row.length; at += stride) {
      const step = Math.abs(row[at] - row[at - 1]);
      if (step > 0) steps.push(step);
    }
  }
  return Float64Array.from(steps).sort()[steps.length >> 1] < LARGEST_STEP_IN_VOLTS;
}
