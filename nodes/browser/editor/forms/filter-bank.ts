// Draws the filter bank's response as its form is typed in.
import { parseOptions } from '../../../../src/options/parse';
import { figureHtml } from '../../../../src/plots/draw';
import { responseChart, type BankOptions } from '../../../../src/plots/response';
import { extendForm, field, fieldValue } from '../form';
import { outlineAt } from './upstream';

const WIDTH = 440;
const ASSUMED_RATE = 250;

extendForm('bci-filter-bank', async (node) => {
  const specs = node._def.bciOptions;
  const box = $('<div class="bci-figures">').width(WIDTH).insertAfter($('[data-bci-option]').last());
  let rate: number | undefined = undefined;
  const redraw = (): void => {
    let options: BankOptions;
    try {
      options = parseOptions(
        specs,
        Object.fromEntries(Object.keys(specs).map((name) => [name, fieldValue(name)])),
      ) as BankOptions;
    } catch {
      // The field says what is wrong. The last good curve stays, faded, so that the form does not jump at each key.
      return void box.css('opacity', 0.3);
    }
    box.css('opacity', '');
    const assumed = rate ? '' : ' That rate is assumed, until data has passed.';
    try {
      const chart = responseChart(options, rate ?? ASSUMED_RATE);
      box.html(figureHtml({ ...chart, note: chart.note!.replace(' Hz.', ` Hz.${assumed}`) }, WIDTH).source);
    } catch (error) {
      box.empty().append($('<div class="bci-problem">').text((error as Error).message + assumed));
    }
  };
  for (const name of Object.keys(specs)) field(name).on('input change', redraw);
  redraw();
  rate = (await outlineAt(node))?.rate;
  if (rate && box[0].isConnected) redraw();
});
