// Each stage as a sentence of a paper's methods. An option that was tuned is absent, and its sentence leaves it out.
import { bandName, parseBands } from '../options/syntax';
import type { MethodStep } from '../pipeline/method';

type Detail = string | false | undefined;

export interface Setting {
  readonly options: MethodStep['options'];
  /** A count from the fit to all trials, or its range over the subjects. */
  readonly found: (name: string) => string | undefined;
  /** Whether the data is trials by now. */
  readonly isCut: boolean;
}

export const CSP_NAMES: Readonly<Record<string, string>> = {
  csp: 'CSP',
  cca: 'CCA',
  ccacsp: 'CCACSP',
  mccacsp: 'mCCACSP',
};
const CSP_METHODS: Readonly<Record<string, string>> = {
  csp: 'common spatial patterns',
  cca: 'canonical correlation with the delayed signal',
  ccacsp: "Noh and de Sa's CCACSP",
  mccacsp: "Noh and de Sa's mCCACSP",
};
const RECENTRED = "each run's covariances re-centred on their Riemannian mean, without labels";

function sentence(main: string, ...details: Detail[]): string {
  const given = details.filter(Boolean);
  return `${main}${given.length > 0 ? ` (${given.join('; ')})` : ''}.`;
}

/** The text with the value in place of #, or nothing where there is no value. */
const told = (text: string, value: unknown): Detail => value !== undefined && text.replace('#', () => `${value}`);
const counted = (value: unknown, noun: string): Detail => told(`# ${noun}${`${value}` === '1' ? '' : 's'}`, value);

const WORDS: Readonly<Record<string, (setting: Setting) => string>> = {
  channels: ({ options: { pick, drop, reference, eog } }) =>
    sentence(
      'The channels were prepared',
      told('kept: #', pick),
      told('left out: #', drop),
      told('EOG: #', eog),
      reference === 'none'
        ? 'reference as recorded'
        : told('re-referenced to #', reference === 'average' ? 'their average' : reference),
    ),
  epochs: ({ options: { mode, start, end, length, step, events, reject, marked } }) =>
    sentence(
      mode === 'spans'
        ? 'Windows were cut across each event'
        : start !== undefined && end !== undefined
          ? `Trials were cut from ${start} to ${end} s after each cue`
          : 'A trial was cut at each cue',
      (start === undefined || end === undefined) && (told('from # s', start) || told('up to # s', end)),
      told('# s long', length),
      told('one every # s', step),
      told('events #', events),
      told('dropped where a channel spanned over # µV', reject),
      marked === 'drop' && 'dropped where marked as bad',
    ),
  'filter-bank': ({ options: { bands, design, order, phase, notch }, isCut }) =>
    sentence(
      `${isCut ? 'Each trial' : 'The continuous signal'} was filtered`,
      bands !== undefined && parseBands(`${bands}`).map(bandName).join(', '),
      bands !== 'none' &&
        design === 'fir' &&
        "FIR with a Hamming window, of MNE's default length and transition widths",
      bands !== 'none' && design === 'butterworth' && `Butterworth${told(' of order #', order) || ''}`,
      told('notch at # Hz', notch),
      phase === 'causal' && 'causal',
      phase === 'zero' && (design === 'butterworth' ? 'forward and backward, for zero phase' : 'zero phase'),
    ),
  ica: ({ options: { unmixing, rule, exclude, seed, highPass, iterations }, found }) =>
    sentence(
      `Artifacts were removed by ${unmixing ? 'a given ICA decomposition' : 'FastICA'}`,
      counted(found('components'), 'component'),
      told('seed #', seed),
      told('at most # iterations', iterations),
      highPass !== 0 && told('on a copy high-passed at # Hz', highPass),
      rule === 'amplitude'
        ? 'removing those over ±100 µV, or 60 µV peak to peak'
        : rule !== 'none' && told('removed by the rule "#"', rule),
      told('# picked by eye', exclude),
      told('# removed in the fit to all trials', found('removed')),
    ),
  pca: ({ options: { keep }, found }) =>
    sentence(
      'The channels were reduced by PCA',
      keep === 'rank' ? "to the data's rank" : `${keep}`.endsWith('%') && `to ${keep} of the variance`,
      counted(found('components'), 'component'),
    ),
  csp: ({ options: { method, pairs, lag, alpha, shrinkage, recentre }, found }) =>
    sentence(
      `Spatial filters were learned${told(' by #', CSP_METHODS[`${method}`]) || ''}`,
      counted(pairs, 'pair'),
      told('# filters a band', found('filters')),
      lag !== undefined && `lag of ${counted(lag, 'sample')}`,
      alpha === 'auto' ? 'alpha chosen by cross-validation on the training trials' : told('alpha #', alpha),
      shrinkage !== 0 && told('shrinkage #', shrinkage),
      recentre === true && RECENTRED,
    ),
  'log-power': ({ options: { relative } }) =>
    sentence('The features were the logarithms of the variances', relative === true && 'each divided by their sum'),
  'tangent-space': ({ options: { delays, lag, recentre } }) =>
    sentence(
      "Each trial's covariance was mapped to the tangent space at the training trials' Riemannian mean",
      'OAS shrinkage',
      delays !== 1 && told('# delayed copies of the channels', delays),
      delays !== 1 && lag !== undefined && `${counted(lag, 'sample')} apart`,
      recentre === true && RECENTRED,
    ),
  select: ({ found }) =>
    sentence(
      'The features with the most mutual information with the class were kept',
      found('kept') && `${found('kept')} of ${found('features')}`,
    ),
  kcca: ({ options: { rho, gamma } }) =>
    sentence(
      'The features were embedded by kernel canonical correlation with the labels',
      'RBF kernel',
      gamma === 'auto' ? 'gamma from the median distance between trials' : told('gamma #', gamma),
      told('rho #', rho),
    ),
  lda: ({ options: { shrinkage } }) =>
    sentence(
      'The classifier was linear discriminant analysis',
      shrinkage === 'auto'
        ? 'Ledoit-Wolf shrinkage'
        : shrinkage === 0
          ? 'no shrinkage'
          : told('shrinkage #', shrinkage),
    ),
  svm: ({ options: { kernel, c, gamma } }) =>
    sentence(
      'The classifier was a support vector machine',
      told('# kernel', kernel === 'rbf' ? 'RBF' : kernel),
      told('C = #', c),
      gamma === 'auto' ? "gamma 1 over the features' count times their variance" : told('gamma #', gamma),
    ),
  logistic: ({ options: { c } }) => sentence('The classifier was logistic regression', 'L2 penalty', told('C = #', c)),
};

export function stageSentence(stage: string, setting: Setting): string {
  if (Object.hasOwn(WORDS, stage)) return WORDS[stage](setting);
  const details = Object.entries(setting.options).map(([name, value]) => `${name} ${value}`);
  return sentence(`The stage "${stage}" was applied`, ...details);
}
