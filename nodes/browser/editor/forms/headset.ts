// Offers the serial ports of Node-RED's machine in the form of bci-headset.
import type { PortChoice } from '../../../../src/live/sources/headset/options';
import { extendForm, field, fieldValue } from '../form';

extendForm('bci-headset', () => {
  const list = $('<div class="bci-ports">');
  const row = $('<div class="form-row bci-row"><label>Found</label> </div>')
    .append(list.css({ display: 'inline-flex', flexWrap: 'wrap', gap: 4, width: '70%' }))
    .insertAfter('[data-bci-option="port"]');
  const button = (text: string, click: () => void): JQuery =>
    $('<button type="button" class="red-ui-button">').text(text).css({ maxWidth: '100%' }).on('click', click);
  const show = (ports: readonly PortChoice[], problem = 'No serial port. Plug in the dongle.'): void => {
    list.empty();
    for (const { path, isDongle } of ports)
      list.append(button(isDongle ? `${path} (dongle)` : path, () => field('port').val(path).trigger('change')));
    if (ports.length === 0) list.append($('<span>').text(problem).css({ width: '100%' }));
    list.append(button('Look again', look));
  };
  const look = (): void => {
    const isSerial = fieldValue('device') !== 'muse';
    row.toggle(isSerial);
    if (isSerial)
      $.getJSON('bci/ports').then(
        (ports: PortChoice[]) => show(ports),
        ({ responseJSON }) => show([], responseJSON?.message ?? 'The ports cannot be listed.'),
      );
  };
  field('device').on('change', look);
  look();
});
