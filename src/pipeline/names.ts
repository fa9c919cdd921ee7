// Names things that were scored by what sets each apart from the others.

export interface Traits {
  /** One that the user gave. */
  readonly name?: string;
  readonly stages: readonly string[];
  /** Options, as `stage.option`, and facts of the data and the folds. */
  readonly values: ReadonlyMap<string, string>;
}

export function namesApart(all: readonly Traits[]): string[] {
  const varies = (key: string): boolean => new Set(all.flatMap(({ values }) => values.get(key) ?? [])).size > 1;
  const names = all.map(({ name, stages, values }, index) => {
    const own = stages.filter((stage) => !all.every((other) => other.stages.includes(stage))).join(' → ');
    const settings = [...values].filter(([key, value]) => varies(key) && value && !key.endsWith('.picks'));
    const parts = [own, ...settings.map(([key, value]) => (key === 'files' ? value : `${key} ${value}`))];
    return name ?? (parts.filter(Boolean).join(', ') || stages.join(' → ') || `score ${index + 1}`);
  });
  return names.map((name, index) =>
    names.indexOf(name) === names.lastIndexOf(name) ? name : `${name} (${index + 1})`,
  );
}
