// Colours that the colour-blind can tell apart, on a light or a dark ground. Text and axes take the page's colour.
import { scaleLinear } from '../d3';
import type { Colour } from '../figure';

/** Okabe and Ito's, without yellow and black, and with the blue lightened for a dark ground. */
const CLASSES = ['#1482c8', '#e69f00', '#009e73', '#cc79a7', '#56b4e9', '#d55e00', '#999933'];
const FIXED = { plain: CLASSES[0], faint: '#949494', warning: '#d55e00' };
const DASHES = [undefined, '5 2', '2 2'];

export function colourOf(colour: Colour): string {
  return typeof colour === 'number' ? CLASSES[colour % CLASSES.length] : FIXED[colour];
}

/** Once the colours run out, they come again with dashes. */
export function dashOf(colour: Colour): string | undefined {
  return typeof colour === 'number' ? DASHES[Math.floor(colour / CLASSES.length) % DASHES.length] : undefined;
}

/** From blue at −1 through near white to red at 1: ColorBrewer's RdBu. */
export const diverging: (value: number) => string = scaleLinear<string>(
  [-1, -0.5, 0, 0.5, 1],
  ['#2166ac', '#92c5de', '#f7f7f7', '#f4a582', '#b2182b'],
).clamp(true);

export const THEMES = { light: { ink: '#222222', ground: '#ffffff' }, dark: { ink: '#e4e4e4', ground: '#1e2124' } };
export type Theme = keyof typeof THEMES | 'auto';
