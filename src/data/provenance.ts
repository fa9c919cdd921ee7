// Which file, and which person, each segment or trial came from.
import * as v from 'valibot';
import type { Group, Provenance, Signal } from './types';

/** The stored form. It goes by group, so it stays true where a Function node drops or reorders trials. */
export interface Source extends Provenance {
  readonly group?: Group;
}

export const sourcesSchema = v.optional(
  v.array(
    v.object({
      group: v.optional(v.union([v.string(), v.number()])),
      file: v.optional(v.string()),
      subject: v.optional(v.string()),
    }),
  ),
);

/** Plain data may have a "sources" of its own, which is passed over. */
export function readSources({ sources }: { readonly sources?: unknown }): Source[] | undefined {
  return v.is(sourcesSchema, sources) ? sources : undefined;
}

/** Puts S2 before S10. */
export const inOrder = (a: string, b: string): number => a.localeCompare(b, 'en', { numeric: true });

export function provenanceOf({ file, subject }: Provenance): Provenance {
  return { ...(file !== undefined && { file }), ...(subject !== undefined && { subject }) };
}

/** One for each part, where they have it. */
export function listOfEach(parts: readonly Provenance[], key: keyof Provenance): string[] | undefined {
  return parts[0]?.[key] === undefined ? undefined : parts.map((part) => part[key]!);
}

/** Each person once, in the order of the data. */
export function subjectsOf(parts: readonly Provenance[]): string[] {
  return [...new Set(listOfEach(parts, 'subject'))];
}

export function sourcesOf(parts: readonly Source[]): Source[] | undefined {
  if (parts[0].file === undefined && parts[0].subject === undefined) return undefined;
  return [...new Map(parts.map((part) => [part.group, { group: part.group, ...provenanceOf(part) }])).values()];
}

/** All parts get a file or a subject, or none does. */
export function withSources<P extends Source>(parts: readonly P[], sources: readonly Source[] = []): readonly P[] {
  const byGroup = new Map(sources.map((source) => [source.group, source]));
  const keys = (['file', 'subject'] as const).filter((key) =>
    parts.every(({ group }) => byGroup.get(group)?.[key] !== undefined),
  );
  if (keys.length === 0) return parts;
  return parts.map((part) => ({
    ...part,
    ...Object.fromEntries(keys.map((key) => [key, byGroup.get(part.group)![key]])),
  }));
}

/** For a signal that was joined from `files`: where there are several, a group is a file's index. */
export function fromFiles(signal: Signal, files: readonly Provenance[]): Signal {
  const stamped = <P extends Source>(part: P): P => ({
    ...part,
    ...provenanceOf(files[files.length > 1 ? (part.group as number) : 0]),
  });
  return signal.kind === 'trials'
    ? { ...signal, trials: signal.trials.map(stamped) }
    : { ...signal, segments: signal.segments.map(stamped) };
}
