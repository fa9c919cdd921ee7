import { moved, type Content, type Drawing } from './markup';
import { label, LINE, widthOf } from './text';

export interface Key {
  /** Drawn about 0, 0, and up to 16 wide. */
  readonly sign: Content;
  readonly text: string;
}

export function legend(keys: readonly Key[], width: number): Drawing {
  let [x, y] = [0, 0];
  const content = keys.map(({ sign, text }) => {
    const room = Math.min(widthOf(text), width - 20);
    if (x > 0 && x + 20 + room > width) [x, y] = [0, y + LINE];
    const key = moved(x + 8, y + 7, [sign, label(12, 4, text, {}, room)]);
    x += room + 30;
    return key;
  });
  return { height: keys.length > 0 ? y + LINE + 2 : 0, content };
}
