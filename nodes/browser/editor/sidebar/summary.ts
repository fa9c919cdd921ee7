// What stands above a node's figures: its whole error, its warnings, whether it is out of date, and its downloads.
import type { Condition } from '../../../runtime/glue/standing';
import type { Download } from '../../../runtime/preview/types';

export class Summary {
  readonly element = $('<div>');
  private shown = '';

  constructor(private readonly save: (format: string) => Promise<void> | void) {}

  /** `old` says why the figures are out of date, if they are. */
  show({ tone, text = '', warnings }: Condition, old: string | undefined, downloads: readonly Download[]): void {
    const error = tone === 'error' && text;
    const cautions = warnings.length === 0 && tone === 'warning' ? [text] : warnings;
    const key = JSON.stringify([error, cautions, old, downloads]);
    if (key === this.shown) return;
    this.shown = key;
    const box = (kind: string, words: string): JQuery => $(`<p class="bci-box bci-${kind}">`).text(words);
    this.element.empty();
    if (error) this.element.append(box('error', error).attr('role', 'alert'));
    if (old) this.element.append(box('old', old));
    else {
      this.element.append(cautions.map((words) => box('warning', words)));
      if (downloads.length > 0) this.element.append(this.buttons(downloads));
    }
  }

  private buttons(downloads: readonly Download[]): JQuery {
    const buttons = downloads.map(({ format, label }) =>
      $('<button type="button" class="red-ui-button red-ui-button-small">')
        .text(label)
        .attr({ title: `Download: ${label}`, 'aria-label': `Download: ${label}` })
        .on('click', async ({ currentTarget }) => {
          const button = $(currentTarget).prop('disabled', true).prepend('<i class="fa fa-spinner fa-spin"></i>');
          await this.save(format);
          button.prop('disabled', false).text(label);
        }),
    );
    return $('<div class="bci-downloads"><i class="fa fa-download" title="Download"></i></div>').append(buttons);
  }
}
