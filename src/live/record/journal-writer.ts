import { mkdir, open, type FileHandle } from 'node:fs/promises';
import { dirname, extname } from 'node:path';
import { writeError } from '../../formats/export/atomic';
import { encodeBlock, encodeHeader, JOURNAL_EXTENSION, type Block, type Header } from '../../formats/own/journal';

const BLOCKS_AT_ONCE = 32;

/** Opens `path`, or else `name-2`, `name-3`, … It never opens a file that exists. */
async function createNew(path: string): Promise<{ file: FileHandle; path: string }> {
  await mkdir(dirname(path), { recursive: true });
  const stem = path.slice(0, path.length - extname(path).length);
  for (let number = 1; ; number++) {
    const next = `${stem}${number > 1 ? `-${number}` : ''}${extname(path) || JOURNAL_EXTENSION}`;
    try {
      return { file: await open(next, 'wx'), path: next };
    } catch (error) {
      if ((error as NodeJS.ErrnoException).code !== 'EEXIST') throw error;
    }
  }
}

/** Keeps a file up with a growing list of blocks. After a failure, the next `sync` tries the same bytes again. */
export class JournalWriter {
  /** Why the file lags behind, if it does. */
  error: Error | undefined;
  private file: FileHandle | undefined;
  private size = 0;
  private written = 0;
  private work: Promise<void> | undefined;

  constructor(
    public path: string,
    private readonly header: Header,
    private readonly blocks: readonly Block[],
  ) {}

  get exists(): boolean {
    return this.size > 0;
  }

  /** It never rejects. */
  sync(): Promise<void> {
    return (this.work ??= this.catchUp().finally(() => (this.work = undefined)));
  }

  async close(): Promise<void> {
    await this.work;
    await this.sync();
    await this.file?.close().catch((error) => (this.error ??= writeError(this.path, error)));
  }

  private async catchUp(): Promise<void> {
    if (this.written === this.blocks.length) return;
    try {
      if (!this.file) {
        ({ file: this.file, path: this.path } = await createNew(this.path));
        // A power cut must not take the file's name. Windows cannot open a folder, and needs no such step.
        const folder = await open(dirname(this.path), 'r').catch(() => undefined);
        await folder?.sync().catch(() => undefined);
        await folder?.close();
      }
      for (const goal = this.blocks.length; this.written < goal;) {
        const blocks = this.blocks.slice(this.written, this.written + BLOCKS_AT_ONCE);
        const header = this.size === 0 ? [encodeHeader(this.header)] : [];
        await this.append(Buffer.concat([...header, ...blocks.map(encodeBlock)]));
        this.written += blocks.length;
      }
      await this.file.datasync();
      this.error = undefined;
    } catch (error) {
      this.error = writeError(this.path, error);
    }
  }

  private async append(bytes: Buffer): Promise<void> {
    for (let at = 0; at < bytes.length;)
      at += (await this.file!.write(bytes, at, bytes.length - at, this.size + at)).bytesWritten;
    this.size += bytes.length;
  }
}
