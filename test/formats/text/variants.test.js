// Text as people save it gives the numbers of the clean file, or an error with the cause and the line.
const assert = require('node:assert/strict');
const { Random } = require('../../../dist/src/stats/random');
const { eventRows, folderWith, readPlain } = require('../../support/recordings');
const { breaksOf, eeg, linesOf, readText, textOf } = require('../../support/tables');

const DATA = [...eeg(2, 120), ...eeg(1, 120, -41000)];
const HEADER = 'time,marker,C3,Cz,C4';
const ROWS = linesOf(DATA, (cells, at) => [(at / 250).toFixed(3), at === 50 ? 'Füße' : '', cells]);
const CLEAN = textOf(HEADER, ROWS);
const german = (text) => text.replaceAll(',', ';').replaceAll('.', ',');
const utf16 = (text) => Buffer.from(text, 'utf16le');
const withRow = (at, change) => textOf(HEADER, ROWS.with(at, change(ROWS[at])));

const VARIANTS = {
  'semicolons and decimal commas': german(CLEAN),
  'tabs and decimal commas': german(CLEAN).replaceAll(';', '\t'),
  'quoted decimal commas': german(CLEAN)
    .replace(/[^;\n]+/g, '"$&"')
    .replaceAll(';', ','),
  'decimal commas, and a comma and a space between cells': german(CLEAN).replaceAll(';', ', '),
  'decimal commas in only some columns': german(CLEAN).replace(/^0,/gm, '0.'),
  'points between thousands': german(CLEAN).replace(/-4(\d)(\d{3})/g, '-4$1.$2'),
  'spaces between thousands': german(CLEAN).replace(/-4(\d)(\d{3})/g, '-4$1\u202f$2'),
  'a byte-order mark': `\uFEFF${CLEAN}`,
  'UTF-16': utf16(`\uFEFF${CLEAN.replaceAll(',', '\t').replaceAll('\n', '\r\n')}`),
  'big-endian UTF-16': utf16(`\uFEFF${CLEAN}`).swap16(),
  'UTF-16 with no mark': utf16(CLEAN),
  'Windows-1252': Buffer.from(CLEAN.replace('C3', 'C3 (µV)'), 'latin1'),
  'old Mac line ends': CLEAN.replaceAll('\n', '\r'),
  'mixed line ends': CLEAN.replace(/5\n/g, '5\r\n').replace(/7\n/g, '7\r'),
  'no last line end': CLEAN.trimEnd(),
  'title rows': `Session 3, left against right\nSubject,12,,,\n,,,,\n${CLEAN}`,
  "Excel's separator line": `sep=;\n${german(CLEAN)}`,
  'a header in a comment': `# made by a script\n# ${CLEAN}`,
  'two header rows and units': textOf(',,EEG,EEG,EEG', HEADER, 's,-,uV,uV,uV', ROWS),
  'blank rows': CLEAN.replace(/3\n/g, '3\n\n  \n,,,,\n'),
  'a separator after each line': CLEAN.replaceAll('\n', ',\n'),
  'quotes and spaces': CLEAN.replace(/[^,\n]+/g, '"$&"').replaceAll(',', ', '),
  exponents: CLEAN.replace(/-?\d+\.\d+/g, (number) => Number(number).toExponential().toUpperCase()),
  'a typographic minus': CLEAN.replaceAll('-', '−'),
  'a row of totals': `${CLEAN}Total,,1.5,2.5,3.5\n`,
  'zeros after a crash': CLEAN + '\0'.repeat(999),
};

describe('a table as people save it', () => {
  for (const [name, text] of Object.entries(VARIANTS)) {
    it(name, async () => {
      const recording = await readText(text);
      assert.deepEqual([recording.rate, recording.channels, breaksOf(recording)], [250, ['C3', 'Cz', 'C4'], []]);
      assert.deepEqual(recording.data, DATA);
      assert.deepEqual(eventRows(recording), [[0.2, 0, 'Füße']]);
    });
  }

  it('columns lined up with spaces', async () => {
    const lines = linesOf(DATA, (cells) => cells.map((cell) => cell.padStart(12)), '');
    assert.deepEqual((await readText(textOf('   C3   Cz   C4', lines), { rate: 250 })).data, DATA);
  });

  it('leaves out a last line that is cut at any place, and says so', async () => {
    const last = ROWS.at(-1);
    for (let length = 1; length < last.length; length++) {
      const { data, warnings } = await readText(textOf(HEADER, ROWS.slice(0, -1)) + last.slice(0, length));
      assert.deepEqual(data[2], DATA[2].slice(0, -1), last.slice(0, length));
      assert.match(warnings, /Left out line 121/);
    }
  });

  it('leaves out a first line that was joined halfway', async () => {
    const { data, warnings } = await readText(textOf('5,-41000.5', linesOf(DATA)), { rate: 250 });
    assert.deepEqual(data, DATA);
    assert.match(warnings, /Left out line 1,/);
  });

  it('makes a gap of a missing value, and names its line', async () => {
    for (const cell of ['', 'NaN', 'n/a', '-inf']) {
      const recording = await readText(withRow(30, (row) => row.replace(/[^,]+$/, cell)));
      assert.deepEqual([recording.data[0], breaksOf(recording)], [DATA[0].toSpliced(30, 1), [30]]);
      assert.match(recording.warnings, /line 32, "C4" has no value/);
    }
  });

  it('puts a boundary where two files were joined', async () => {
    const text = textOf('C3,Cz,C4', linesOf(DATA));
    assert.deepEqual(breaksOf(await readText(text + text, { rate: 250 })), [120]);
  });

  it('names the line and the cause of what it cannot read', async () => {
    const cases = [
      [withRow(30, (row) => row.replace(/[^,]+$/, '#DIV/0!')), /line 32, "C4" has "#DIV\/0!"/],
      [withRow(0, (row) => row.replace(/^[^,]+,,[^,]+/, '0.000,,1.2.3')), /line 2, "C3" has "1.2.3"/],
      [textOf('C3,Cz,C4', '#REF!,1,2', linesOf(DATA)), /line 2, "C3" has "#REF!"/],
      [withRow(30, (row) => row.replace(/,[^,]+$/, '')), /Line 32 has 4 cells, and the other rows have 5/],
      [withRow(30, (row) => `${row},7`), /Line 32 has 6 cells/],
      [withRow(30, (row) => row.replace(',,', ',"open,')), /Line 32 opens a quotation mark/],
      [textOf('C3,Cz,C4', linesOf(DATA)).replaceAll('.', ','), /line 1 has 3 names, and line 2 has 6 cells/],
      [textOf(linesOf(DATA)).replaceAll('.', ','), /Line \d+ seems to use commas both/],
      [textOf('C3,Cz', '"1,234",5', '999,7', '"2,001",3'), /line 2, "1,234" may have a decimal mark/],
      [textOf(linesOf(eeg(2, 10)), linesOf(DATA)), /Line 1 has 2 cells/],
      [textOf(eeg(3, 500).map(String)), /500 columns and few rows/],
    ];
    for (const [text, message] of cases) await assert.rejects(readText(text, { rate: 250 }), message);
    await assert.rejects(readPlain(folderWith({ 'a.csv': textOf(HEADER) })), /no rows of numbers/);
  });

  it('reads every number exactly as Number does', async () => {
    const random = new Random(1);
    const cell = () => (random.normal() * 10 ** (6 * random.uniform())).toFixed(1 + Math.floor(16 * random.uniform()));
    const cells = Array.from({ length: 20_000 }, cell);
    assert.deepEqual((await readText(textOf('Cz', cells), { rate: 250 })).data[0], cells.map(Number));
  });

  it('counts lines and keeps characters whole from one block of the file to the next', async () => {
    const lines = linesOf(eeg(1, 70_000), (cells) => [cells, '左手左手']);
    for (const encode of [(text) => Buffer.from(text), (text) => utf16(`\uFEFF${text}`)]) {
      const file = (end) => encode(textOf('Cz,label', lines, end).replaceAll('\n', '\r\n'));
      assert.deepEqual(eventRows(await readText(file([]), { rate: 100 })), [[0, 700, '左手左手']]);
      await assert.rejects(readText(file('x,y'), { rate: 100 }), /line 70002,/);
    }
  });

  it('skips notes in a folder of tables', async () => {
    const notes = 'Recorded on 3 May with 8 electrodes.\nThe subject was 25 and sleepy.\n';
    const { data, warnings } = await readPlain(folderWith({ 'a.txt': CLEAN, 'notes.txt': notes }));
    assert.deepEqual(data, DATA);
    assert.match(warnings, /Skipped notes.txt/);
  });
});
