import { plural, summary } from '../../data/describe';
import type { Data } from '../../data/types';
import type { LostStep, Origin } from '../../pipeline/history';
import type { Result } from './results';

export interface DataContent {
  readonly kind: 'data';
  readonly data: Data;
  readonly origin?: Origin;
  /** Every stage that the data has been through. */
  readonly trail: readonly LostStep[];
}

/** Any payload, in a form that crosses to a worker. */
export type Content = DataContent | Result | { readonly kind: 'model'; readonly json: string };

export function describeContent(content: Content): string {
  if (content.kind === 'data') return summary(content.data);
  return content.kind === 'predictions' ? plural(content.predictions.labels.length, 'prediction') : content.kind;
}
