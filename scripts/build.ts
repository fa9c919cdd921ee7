// Builds dist/: the core and the nodes, the WebAssembly kernels, each node's editor page and the icons.
import { execFileSync } from 'node:child_process';
import { cpSync, readFileSync, readdirSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { buildSync } from 'esbuild';
import type { NodeModule } from '../nodes/runtime/glue/definition';
import { bundle } from './bundle';
import { editorPage } from './editor-page';

const load = createRequire(__filename);

function runTool(script: string, ...args: string[]): void {
  execFileSync(process.execPath, [`node_modules/${script}`, ...args], { stdio: 'inherit' });
}

function buildKernels(): void {
  const [folder, target] = ['src/kernels/assembly', 'dist/src/kernels/kernels.wasm'];
  const changed = (path: string): number => statSync(path, { throwIfNoEntry: false })?.mtimeMs ?? 0;
  if (readdirSync(folder).every((file) => changed(`${folder}/${file}`) < changed(target))) return;
  const flags = '-O3 --enable simd --runtime stub --noAssert --use abort= --initialMemory 1'.split(' ');
  // It warns of passing vectors to JavaScript, which no export does.
  flags.push('--disableWarning', '112');
  runTool('assemblyscript/bin/asc.js', `${folder}/index.ts`, '--outFile', target, ...flags);
}

function buildEditorPlugin(): void {
  const { script, styles } = bundle('nodes/browser/editor/index.ts', { minify: true, target: 'es2020' });
  writeFileSync(
    'dist/nodes/runtime/plugin.html',
    `<style>${styles}</style>\n<script type="text/javascript">${script}</script>`,
  );
}

/** d3 is published only as ES modules, which Node.js 20 cannot require. */
function buildD3(): void {
  writeFileSync('dist/src/plots/d3.js', bundle('src/plots/d3.ts', { format: 'cjs', target: 'node20' }).script);
}

/** The subject's page is one file, so that it needs no network. */
function buildCuePage(): void {
  const { outputFiles } = buildSync({
    entryPoints: ['nodes/browser/subject/page.ts'],
    bundle: true,
    target: 'es2020',
    write: false,
  });
  const page = readFileSync('nodes/browser/subject/page.html', 'utf8');
  writeFileSync(
    'dist/nodes/runtime/live/cue-page.html',
    page.replace('<script></script>', () => `<script>${outputFiles[0].text}</script>`),
  );
}

function buildNodePages(): void {
  for (const file of readdirSync('nodes').filter((name) => name.endsWith('.html'))) {
    const { definition } = load(`../dist/nodes/${file.replace(/html$/, 'js')}`) as NodeModule;
    writeFileSync(`dist/nodes/${file}`, editorPage(definition, readFileSync(`nodes/${file}`, 'utf8')));
  }
}

if (process.argv.includes('--clean')) rmSync('dist', { recursive: true, force: true });
runTool('typescript/bin/tsc');
buildKernels();
buildD3();
buildEditorPlugin();
buildNodePages();
buildCuePage();
cpSync('src/pipeline/starters', 'dist/src/pipeline/starters', { recursive: true });
// Node-RED looks for icons only beside a node's script, and `npm pack` drops links.
cpSync('icons', 'dist/nodes/icons', { recursive: true });
