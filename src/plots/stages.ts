// Which figures each stage has. The data between the stages is made again from the history, as it is needed.
import type { Cache } from '../data/covariance';
import { classesOf, labelsOf } from '../data/describe';
import type { Data, FeaturesData, RecordingData, Signal, TrialsData } from '../data/types';
import { range } from '../linalg/matrix';
import { compile } from '../pipeline/compile';
import type { Step } from '../pipeline/history';
import type { Chain } from '../pipeline/chain';
import { applyStep, Workspace } from '../pipeline/steps';
import type { EpochOptions } from '../stages/epochs';
import { componentsOf } from '../stages/ica';
import { cleaning, componentMaps, componentSpectra, sourceTraces, type IcaParams } from './components';
import { erdMaps } from './erd';
import { sampleOf } from './excerpt';
import { classBars } from './facts';
import { correlationBars, informationBars, informationOf, scatter, weightsFigure } from './features';
import { sentences, type Figure, type Traces, type View } from './figure';
import { qualityTiles } from './quality';
import { responseChart, type BankOptions } from './response';
import { cspFigures, eigenvalueChart, type CspParams, type PcaParams } from './spatial';
import {
  bandSpectra,
  BUDGET,
  channelSpectra,
  classSpectra,
  eegOrAll,
  meanOf,
  meanSpectrum,
  spectrumChart,
} from './spectra';
import { signalTraces } from './traces';

/** A chain's steps, with the data that it began with or, for a model that has none, the model. */
export interface Lineage {
  readonly steps: readonly Step[];
  readonly source?: Data;
  readonly cache?: Cache;
  readonly chain?: Chain;
  /** What the last step gave, where it is at hand. */
  readonly result?: Data;
}

export class Stages {
  private readonly made = new Map<number, Data>();
  private readonly workspace: Workspace;

  constructor(private readonly lineage: Lineage) {
    const { source, result, steps, cache } = lineage;
    this.workspace = new Workspace({ cache, centres: { use: 'fold', known: new Map() } });
    if (source) this.made.set(0, source);
    if (result) this.made.set(steps.length, result);
  }

  /** What reached the step at `index`. Undefined for a model without its data. */
  before(index: number): Data | undefined {
    return this.lineage.source && this.replay(index, this.made);
  }

  /** The signal that the step at `index` gave. Undefined where it gave none, or its data is gone. */
  traces(index: number, view: View): Traces | undefined {
    const after = this.before(index + 1);
    if (!after || after.kind === 'features') return undefined;
    const step: Step | undefined = this.lineage.steps[index];
    if (view.figure === 'channel-spectra') return channelSpectra(after, sampleOf(after, after.bands[0], BUDGET), view);
    if (step?.stage !== 'ica') return signalTraces(after, view);
    const [before, params] = [this.before(index) as Signal, step.params as IcaParams];
    if (view.figure === 'sources') return sourceTraces(before, params, view);
    return signalTraces(after, view, cleaning(before, params));
  }

  /** Of the step at `index`, or of the source at −1. */
  figures(index: number, view: View): Figure[] {
    const step: Step | undefined = this.lineage.steps[index];
    const traces = (figure?: string): Figure[] => [this.traces(index, { ...view, figure }) ?? []].flat();
    const ofResult = <D extends Data>(figures: (data: D) => Figure[]): Figure[] => {
      const after = this.before(index + 1);
      return after ? figures(after as D) : [];
    };
    switch (step?.stage) {
      case undefined:
      case 'channels':
        return ofResult((data) =>
          data.kind === 'features' ? this.features(data, index) : [...traces(), ...overview(data, view)],
        );
      case 'epochs':
        return ofResult((data: TrialsData) => [
          ...classBars(data.trials),
          ...erdMaps(this.before(index) as RecordingData, data, step.options as EpochOptions),
          ...classSpectra(data),
          ...traces(),
        ]);
      case 'filter-bank':
        return [responseChart(step.options as BankOptions, this.rate), ...ofResult(bandSpectra), ...traces()];
      case 'ica':
        return [...traces(), ...this.components(index, step.params as IcaParams), ...traces('sources')];
      case 'pca':
        return [eigenvalueChart(step.params as PcaParams, this.bandNames(index))];
      case 'csp':
        return cspFigures(step.params as CspParams, this.bandNames(index), this.classes(index));
      case 'select': {
        const { information, kept } = step.params as { information: number[]; kept: number[] };
        const bars = informationBars(information, this.featureNames(index), this.bandNames(index), kept);
        return [...ofResult((data: FeaturesData) => [scatter(data)]), ...bars];
      }
      case 'kcca':
        return [
          ...ofResult((data: FeaturesData) => [scatter(data)]),
          correlationBars(step.params as { correlations: number[] }),
        ];
      case 'lda':
      case 'svm':
      case 'logistic':
        return [weightsFigure(step, this.featureNames(index))];
      default:
        return ofResult((data) => (data.kind === 'features' ? this.features(data, index) : traces()));
    }
  }

  private get rate(): number {
    return (this.lineage.source as Signal | undefined)?.rate ?? this.lineage.chain!.input.rate!;
  }

  private replay(index: number, made: Map<number, Data>): Data {
    if (!made.has(index))
      made.set(
        index,
        applyStep(this.replay(index - 1, made), this.lineage.steps[index - 1], this.workspace.at(index - 1)),
      );
    return made.get(index)!;
  }

  /** Data with the right names. For a model without its data it is noise, and no earlier than its first features. */
  private shapeBefore(index: number): Data {
    if (this.lineage.source) return this.replay(index, this.made);
    const { template, next } = compile(this.lineage.chain!);
    return this.replay(Math.max(index, next), new Map([[next, template]]));
  }

  private bandNames(index: number): string[] {
    const { steps, source } = this.lineage;
    // Without data, only the bands that reach the features are known, and a later filter bank changes them.
    if (!source && steps.slice(index + 1).some(({ stage }) => stage === 'filter-bank')) return [];
    for (const at of range(index + 1).reverse()) {
      const data = this.shapeBefore(at);
      if (data.kind !== 'features') return data.bands.map(({ name }) => name);
    }
    return [];
  }

  private featureNames(index: number): readonly string[] {
    return (this.shapeBefore(index) as FeaturesData).names;
  }

  private classes(index: number): string[] {
    const data = this.before(index) as TrialsData | undefined;
    return data
      ? classesOf(labelsOf(data.trials))
      : (this.lineage.steps.at(-1)!.params as { classes: string[] }).classes;
  }

  private features(data: FeaturesData, index: number): Figure[] {
    const information = informationOf(data);
    return [scatter(data), ...(information ? informationBars(information, data.names, this.bandNames(index)) : [])];
  }

  private components(index: number, params: IcaParams): Figure[] {
    const before = this.before(index) as Signal | undefined;
    return [componentMaps(componentsOf(params), before && componentSpectra(before, params))];
  }
}

/** The spectrum and quality of a signal that no stage has changed much. */
function overview(signal: Signal, view: View): Figure[] {
  const [band] = signal.bands;
  const { pieces, note } = sampleOf(signal, band, BUDGET);
  const quality = qualityTiles(
    { ...band, rate: signal.rate },
    pieces,
    sentences(signal.bands.length > 1 && `In ${band.name}.`, note),
  );
  if (signal.kind === 'trials') return [...classBars(signal.trials), ...classSpectra(signal), quality];
  if (signal.bands.length > 1) return [...bandSpectra(signal), quality];
  const curve = { colour: 'plain' as const, spectrum: meanSpectrum(pieces, eegOrAll(band), signal.rate) };
  const mean = spectrumChart('Spectrum', [curve], sentences(meanOf(eegOrAll(band)), note));
  return [...mean, quality, ...[channelSpectra(signal, { pieces, note }, view) ?? []].flat()];
}
