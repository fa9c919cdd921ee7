// Small buttons under a field, which fill it in.
import { field } from '../form';

export interface Chip {
  readonly text: string;
  readonly detail?: string;
  /** Why it cannot be used. */
  readonly problem?: string;
  isOn(): boolean;
  click(): void;
}

export const textOf = (name: string): string => `${field(name).val() ?? ''}`;

export function setText(name: string, text: string): void {
  field(name).val(text).trigger('input').trigger('change');
}

/** A place under an option's row. */
export function offersFor(name: string): JQuery {
  return $('<div class="bci-offers">').attr('data-bci-offers', name).appendTo(`[data-bci-option="${name}"]`);
}

/** They follow the field `name` as it is typed in. */
export function chipsOf(name: string, chips: readonly Chip[]): JQuery[] {
  const buttons = chips.map(({ text, detail, problem, click }) =>
    $('<button type="button" class="bci-chip">')
      .append($('<span>').text(text), detail === undefined ? [] : $('<small>').text(detail))
      .prop({ disabled: problem !== undefined, title: problem ?? '' })
      .on('click', click),
  );
  const refresh = (): void => buttons.forEach((button, at) => button.attr('aria-pressed', `${chips[at].isOn()}`));
  field(name).on('input change', refresh);
  refresh();
  return buttons;
}
