// Bundles with esbuild, and keeps the licence of each package that goes in.
import { readdirSync, readFileSync } from 'node:fs';
import { buildSync, type BuildOptions } from 'esbuild';

function notice(folder: string): string {
  const file = readdirSync(folder).find((name) => /^licen[cs]e/i.test(name));
  if (!file) throw new Error(`${folder} has no licence file to keep in the bundle.`);
  return `${folder.split('node_modules/').at(-1)}\n\n${readFileSync(`${folder}/${file}`, 'utf8').trim()}`;
}

/** Gives the script, and the styles if it imports any. */
export function bundle(entry: string, options: BuildOptions): { script: string; styles: string } {
  const { outputFiles, metafile } = buildSync({
    ...options,
    entryPoints: [entry],
    bundle: true,
    outdir: 'dist',
    write: false,
    metafile: true,
  });
  const used = Object.values(metafile.outputs).flatMap(({ inputs }) =>
    Object.keys(inputs).filter((path) => inputs[path].bytesInOutput > 0),
  );
  const folders = new Set(used.flatMap((path) => /^.*node_modules\/(@[^/]+\/)?[^/]+/.exec(path)?.[0] ?? []));
  const notices = [...folders].sort().map(notice).join('\n\n---\n\n').replaceAll('*/', '* /');
  const text = (ending: string): string => outputFiles.find(({ path }) => path.endsWith(ending))?.text ?? '';
  return { script: `/*! This bundle holds:\n\n${notices}\n*/\n${text('.js')}`, styles: text('.css') };
}
