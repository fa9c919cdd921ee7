// Reads what the plots draw.
const assert = require('node:assert/strict');
const { XMLParser, XMLValidator } = require('fast-xml-parser');
const { figuresOf } = require('../../dist/src/plots/figures');
const { readSubject } = require('../../dist/src/plots/plot');

/** Every element of an SVG image, as { name, attributes, text }. It fails where the image is not well-formed. */
function elementsOf(svg) {
  assert.equal(XMLValidator.validate(svg), true);
  const options = { preserveOrder: true, ignoreAttributes: false, attributeNamePrefix: '', parseTagValue: false };
  const walk = (node) => {
    const name = Object.keys(node).find((key) => key !== ':@');
    if (name === '#text') return [];
    const text = (node[name][0]?.['#text'] ?? '').replace(/&#(\d+);/g, (_, code) => String.fromCharCode(code));
    return [{ name, attributes: node[':@'] ?? {}, text }, ...node[name].flatMap(walk)];
  };
  return new XMLParser({ ...options, processEntities: false }).parse(svg).flatMap(walk);
}

const textsOf = (svg) => elementsOf(svg).flatMap(({ text }) => text || []);

async function figures(payload, view) {
  return figuresOf(await readSubject(payload), view);
}

async function figure(payload, name, view) {
  const found = (await figures(payload, view)).find((own) => own.name === name);
  assert.ok(found, `there is no figure ${name}`);
  return found;
}

module.exports = { elementsOf, figure, figures, textsOf };
