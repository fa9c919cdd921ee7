// One self-contained page: the score, the data, each stage, and what is needed to repeat it.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { applies } from '../options/parse';
import type { History } from '../pipeline/history';
import { methodOf } from '../pipeline/method';
import { scoreSummary, type Score } from '../pipeline/score';
import type { Tuning } from '../pipeline/tune-grid';
import { stageNamed } from '../stages';
import { studySummary } from '../study/findings';
import { methodsParagraph } from '../study/methods';
import { isCounted } from '../study/rows';
import { figureHtml } from './draw';
import { tag, trusted, type Content } from './draw/markup';
import { THEMES, type Theme } from './draw/palette';
import { isWide } from './draw/sheet';
import { channelsRow, dataFacts, facts, modelFacts, optionRows, originRows } from './facts';
import type { Facts, Figure } from './figure';
import { figuresOf } from './figures';
import { Stages } from './stages';
import type { Subject, Trained } from './subject';
import { FIRST_VIEW } from './traces';
import { tuningFigures } from './tuning';

export type Versions = Readonly<Record<string, string>>;
type Row = Facts['rows'][number];

const [WIDE, NARROW] = [900, 434];
const HEAD = trusted(`<meta charset="utf-8"><meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">`);
const STYLE = `body { max-width: ${WIDE}px; margin: 32px auto; padding: 0 16px; font: 14px/1.45 'Helvetica Neue', Arial, sans-serif; overflow-wrap: anywhere }
h1 { font-size: 24px; margin: 0 } h2 { font-size: 18px; margin: 32px 0 12px; padding-top: 12px; border-top: 1px solid #8885; break-after: avoid }
section > div { display: flex; flex-wrap: wrap; gap: 20px 32px } figure { margin: 0; break-inside: avoid }
.wide { width: 100% } .narrow { width: ${NARROW}px; max-width: 100% } svg { display: block; max-width: 100%; height: auto }
figcaption { font-weight: 600; margin-bottom: 6px } figure p { font-size: 12px; margin: 6px 0 0; opacity: 0.75 }
ul { display: flex; flex-wrap: wrap; gap: 2px 24px; margin: 0 0 16px; padding: 0; list-style: none }
table { border-collapse: collapse } td, th { padding: 2px 0; text-align: left; vertical-align: top }
th { font-weight: normal; opacity: 0.75; padding-right: 16px; overflow-wrap: break-word; min-width: 90px; max-width: 400px }`;

function colours(theme: Theme): string {
  const rule = (name: keyof typeof THEMES): string =>
    `html { color: ${THEMES[name].ink}; background: ${THEMES[name].ground} }`;
  return theme === 'auto'
    ? `${rule('light')} @media screen and (prefers-color-scheme: dark) { ${rule('dark')} }`
    : rule(theme);
}

function section(heading: string, figures: readonly Figure[], options: readonly Row[] = []): Content {
  const shown = figures.filter((figure) => figure.kind !== 'facts' || figure.rows.length > 0);
  const boxes = shown.map((figure) =>
    tag('div', { class: isWide(figure) ? 'wide' : 'narrow' }, figureHtml(figure, isWide(figure) ? WIDE : NARROW)),
  );
  const list = options.map(([name, value]) => tag('li', {}, `${name}: `, tag('b', {}, value)));
  return tag('section', {}, tag('h2', {}, heading), list.length > 0 && tag('ul', {}, list), tag('div', {}, boxes));
}

function chainSections(history: History | Trained): Content {
  const { source, origin, lost, steps } = history;
  const stages = new Stages(history);
  const about = source && dataFacts(source);
  const data = about
    ? [{ ...about, rows: [...about.rows, ...('chain' in history ? [] : [channelsRow(source)])] }]
    : [
        facts('data', 'Training data', [
          ['samples', 'A model that was saved or kept holds none, so only what it fitted is shown.'],
        ]),
      ];
  return [
    section('Data', [...data, facts('data', 'Origin', originRows(origin, lost)), ...stages.figures(-1, FIRST_VIEW)]),
    steps.map((step, index) => {
      // The signal is shown once with the data, and again only where it was cleaned.
      const figures = stages.figures(index, FIRST_VIEW).filter(({ kind }) => kind !== 'traces' || step.stage === 'ica');
      return section(`Stage ${index + 1}: ${step.stage}`, figures, optionRows(step));
    }),
  ];
}

/** Only a Model, or a score of one, knows what was done. */
function methodsOf(subject: Subject): readonly string[] {
  if (subject.kind === 'study') return subject.study.methods;
  if (subject.kind === 'model') {
    const { chain } = subject.history;
    return [methodsParagraph(methodOf(chain, subject.history), chain.fingerprints.length)];
  }
  if (subject.kind !== 'score' || !subject.score.method) return [];
  const { method, trials, scheme, folds, seed } = subject.score;
  return [methodsParagraph(method, trials, { method, scheme, folds: folds.length, seed })];
}

function seedRows(history?: History, tuning?: Tuning, score?: Score): Row[] {
  const ofStages = (history?.steps ?? []).map(({ stage, options }) => {
    const { seed } = stageNamed(stage).options;
    return [`bci-${stage}`, seed && applies(seed, (name) => options[name]) ? options.seed : undefined] as const;
  });
  const seeds = [
    ['bci-simulator', history?.origin?.seed] as const,
    ...ofStages,
    ['bci-tune', tuning?.options.scheme === 'stratified' ? tuning.options.seed : undefined] as const,
    ['bci-evaluate', score?.seed] as const,
  ].flatMap(([node, seed]): Row[] => (seed === undefined ? [] : [[node, `${seed}`]]));
  return seeds.length > 0 || !history ? seeds : [['none', 'No stage and no split was random.']];
}

function versionRows(others: Versions): Row[] {
  const { name, version } = JSON.parse(readFileSync(join(__dirname, '../../../package.json'), 'utf8')) as Versions;
  const made = `${new Date().toISOString().slice(0, 19).replace('T', ' ')} UTC`;
  return [
    [name, version],
    ...Object.entries(others),
    ['Node.js', `${process.versions.node}, ${process.platform} ${process.arch}`],
    ['made', made],
  ];
}

export function report(subject: Subject, title: string, theme: Theme, versions: Versions): string {
  const history = 'history' in subject ? subject.history : undefined;
  const chain = history && 'chain' in history ? history.chain : undefined;
  const score = subject.kind === 'score' ? subject.score : undefined;
  const heading = title || 'BCI report';
  const search = Object.entries(chain?.tuning?.options ?? {}).filter(
    ([name]) => name !== 'seed' && (name !== 'folds' || isCounted(`${chain!.tuning!.options.scheme}`)),
  );
  const methods = methodsOf(subject).map((text) => tag('p', {}, text));
  const body = [
    tag('h1', {}, heading),
    score && tag('p', {}, scoreSummary(score)),
    subject.kind === 'study' && tag('p', {}, studySummary(subject.study)),
    (score || !history) && section('Result', figuresOf(subject)),
    methods.length > 0 && tag('section', {}, tag('h2', {}, 'Methods'), methods),
    score && !history && tag('p', {}, 'This score carries no Model, so the data and the stages cannot be shown.'),
    chain && section('Model', [{ ...modelFacts(chain), title: 'What it expects' }]),
    history && chainSections(history),
    chain?.tuning &&
      section(
        'Tuning',
        tuningFigures(chain.tuning),
        search.map(([name, value]) => [name, `${value}`]),
      ),
    section('To repeat it', [
      facts('versions', 'Versions that made this report', versionRows(versions)),
      facts('seeds', 'Seeds', seedRows(history, chain?.tuning, score)),
    ]),
  ];
  const head = tag('head', {}, HEAD, tag('title', {}, heading), trusted(`<style>${STYLE}\n${colours(theme)}</style>`));
  return `<!DOCTYPE html>\n${tag('html', { lang: 'en' }, head, tag('body', {}, body)).source}\n`;
}
