// Writes what a node last produced to a temporary file, for the browser to fetch.
import { mkdtemp, rm, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { exportOn } from '../../../src/formats/export/export';
import { FORMATS } from '../../../src/formats/export/formats';
import { newGate } from '../../../src/formats/export/gate';
import type { Format } from '../../../src/formats/export/options';
import { parseOptions } from '../../../src/options/parse';
import { writeModel } from '../../../src/pipeline/model-file';
import { PLOT_OPTIONS } from '../../../src/plots/options';
import { plotOn } from '../../../src/plots/plot';
import type { Versions } from '../../../src/plots/report';
import type { Runner } from '../../../src/tasks/task';
import { refusal } from '../files/folder';
import { ticketFor } from '../files/tickets';
import type { Ticket } from '../files/types';
import type { NodeRecord } from './record';
import type { Download } from './types';

interface Writer extends Download {
  readonly extension: string;
  /** Gives warnings of what the format cannot keep. */
  write(path: string, runner: Runner, versions: Versions): Promise<readonly string[] | void>;
}

function exporters(value: unknown, kind: string | undefined): Writer[] {
  return Object.entries(FORMATS)
    .filter(([, { holds }]) => (holds as readonly unknown[]).includes(kind))
    .map(([format, { name, extension }]) => ({
      format,
      label: format === 'binary' ? extension : name,
      extension,
      write: async (path, runner) =>
        (await exportOn(runner, value, { format: format as Format, path }, newGate())).warnings,
    }));
}

function writersOf(record: NodeRecord): Writer[] {
  const { data, plain, result, model, subject } = record;
  const writers = data ? exporters(data, data.content.kind) : plain ? exporters(plain, result?.kind) : [];
  if (model) {
    const write = async (path: string, runner: Runner): Promise<void> =>
      writeFile(path, await writeModel(model, runner));
    writers.push({ format: 'model', label: 'Model', extension: '.json', write });
  }
  if (subject) {
    const options = parseOptions(PLOT_OPTIONS, { format: 'html' });
    const write = async (path: string, runner: Runner, versions: Versions): Promise<void> =>
      writeFile(path, (await plotOn(runner, subject, options, versions)).text);
    writers.push({ format: 'report', label: 'Report', extension: '.html', write });
  }
  return writers;
}

export const downloadsOf = (record: NodeRecord): Download[] =>
  writersOf(record).map(({ format, label }) => ({ format, label }));

export async function prepare(record: NodeRecord, format: string, runner: Runner, versions: Versions): Promise<Ticket> {
  const writer = writersOf(record).find((own) => own.format === format);
  if (!writer) throw refusal(404, 'This node no longer has that. Run the flow again.');
  const name = record.sender.type + writer.extension;
  const folder = await mkdtemp(join(tmpdir(), 'bci-download-'));
  const discard = (): void => void rm(folder, { recursive: true, force: true }).catch(() => undefined);
  try {
    const warnings = (await writer.write(join(folder, name), runner, versions)) ?? [];
    return { ...ticketFor({ path: join(folder, name), name, discard }), warnings };
  } catch (error) {
    discard();
    throw error;
  }
}
