// Keeps the patterns of clicked components in step with the numbers that are typed.
import { extendForm, field } from '../form';
import { numbersIn, readPicks } from '../sidebar/picking';

extendForm('bci-ica', () => {
  // A pattern goes as soon as its number does. Typed again, the number means that number, and not the old pattern.
  field('exclude').on('input', () => {
    const picks = readPicks(field('picks').val());
    const numbers = numbersIn(field('exclude').val());
    const kept = Object.entries(picks?.patterns ?? {}).filter(([number]) => numbers.includes(Number(number)));
    field('picks').val(kept.length > 0 ? JSON.stringify({ ...picks, patterns: Object.fromEntries(kept) }) : '');
  });
});
