// Finds the examples by title, in whichever folder they lie.
const assert = require('node:assert/strict');
const { readdirSync, readFileSync } = require('node:fs');
const { basename, join } = require('node:path');

const FOLDER = join(__dirname, '../../examples');

/** Each example's folder and title, as Node-RED's library names it. */
const EXAMPLES = readdirSync(FOLDER).flatMap((folder) =>
  readdirSync(join(FOLDER, folder)).map((file) => `${folder}/${basename(file, '.json')}`),
);

function example(title) {
  const path = EXAMPLES.find((known) => basename(known) === basename(title));
  assert.ok(path, `There is no example "${title}"`);
  return JSON.parse(readFileSync(join(FOLDER, `${path}.json`), 'utf8'));
}

module.exports = { example, EXAMPLES };
