// Decides which components go.
import { createRequire } from 'node:module';
import type Jsonata from 'jsonata';
import type { Band } from '../../data/types';
import { parseList } from '../../options/syntax';
import { eyeChannels, type Measures } from './measures';

type Test = (measures: Measures) => boolean;
type Eyes = ReturnType<typeof eyeChannels>;

const RULES: Readonly<Record<string, (eyes: Eyes) => Test>> = {
  none: () => () => false,
  // Brain rhythms are neither slow nor spiky. The best evidence that the channels offer settles the rest.
  blinks({ eog, frontal }) {
    const isSpiky: Test = (m) => m.slow > 0.5 && m.kurtosis > 2 && m.amplitude > 40;
    const isFrontal: Test = (m) => isSpiky(m) && m.frontal > 0.8;
    if (eog.length > 0) return (m) => m.slow > 0.5 && (m.eog > 0.7 || (m.eog > 0.3 && isFrontal(m)));
    return frontal.length > 0 ? (m) => isFrontal(m) && m.eog > 0.3 : (m) => isSpiky(m) && m.kurtosis > 5;
  },
  // Rybář et al. 2021.
  amplitude: () => (m) => m.amplitude > 100 || m.peakToPeak > 60,
  eog({ eog, frontal }) {
    if (eog.length + frontal.length > 0) return (m) => m.eog > 0.7;
    throw new Error('The eog rule needs an EOG channel, or a frontal one such as Fp1. Mark one with bci-channels.');
  },
  kurtosis: () => (m) => m.kurtosis > 8,
  muscle: () => (m) => m.muscle > 0.6,
};

export const RULE_NAMES = Object.keys(RULES);

async function byExpression(text: string, components: readonly Measures[]): Promise<boolean[]> {
  // Loaded here, since a flow that only applies a model never needs it.
  const jsonata = createRequire(__filename)('jsonata') as typeof Jsonata;
  const known = Object.keys(components[0]);
  try {
    const expression = jsonata(text, { timeout: 2000, stack: 200 });
    // To JSONata a misspelt measure is merely absent, and nothing would be removed.
    JSON.stringify(expression.ast(), (key, node) => {
      if (node?.type === 'name' && !known.includes(node.value)) throw new Error(`there is no measure "${node.value}"`);
      return key === 'ancestor' ? undefined : node;
    });
    const verdicts: unknown[] = [];
    for (const measures of components) verdicts.push(await expression.evaluate({ ...measures }));
    if (verdicts.some((verdict) => typeof verdict !== 'boolean')) throw new Error('it must give true or false');
    return verdicts as boolean[];
  } catch (error) {
    throw new Error(
      `The rule "${text}" cannot be used: ${(error as Error).message}. ` +
        `Give one of ${RULE_NAMES.join(', ')}, or a JSONata expression over ${known.join(', ')}.`,
    );
  }
}

/** For each component, the rule that removes it, if any. */
export async function applyRule(
  rule: string,
  components: readonly Measures[],
  band: Band,
): Promise<(string | undefined)[]> {
  const names = parseList(rule.toLowerCase());
  if (!names.every((name) => Object.hasOwn(RULES, name))) {
    return (await byExpression(rule, components)).map((isOut) => (isOut ? rule : undefined));
  }
  const tests = names.map((name) => RULES[name](eyeChannels(band)));
  return components.map((measures) => names.find((_, index) => tests[index](measures)));
}
