// What the editor may do in the data folder.
import { stat } from 'node:fs/promises';
import { relative, sep } from 'node:path';
import { dataFolder, isWithin, workingFolder, type FileSettings } from '../glue/paths';
import { DataFolder, namesOf, refusal } from './folder';
import { ticketFor } from './tickets';
import type { Listing, Ticket } from './types';
import { abandon, receive, type Piece } from './upload';

const LIMIT_MB = 4000;

export class Files {
  private readonly folder: DataFolder;
  private readonly limit: number;

  constructor(private readonly settings: FileSettings) {
    this.folder = new DataFolder(dataFolder(settings));
    this.limit = 1e6 * (Number(settings.bciUploadLimit) >= 0 ? Number(settings.bciUploadLimit) : LIMIT_MB);
  }

  async list(path: string): Promise<Listing> {
    const { root } = this.folder;
    // Where it can be, the path is relative, so that the flow also runs on another machine.
    const { fileWorkingDirectory, bciDataFolder } = this.settings;
    const start = workingFolder(this.settings);
    const way = (fileWorkingDirectory || bciDataFolder) && isWithin(start, root) ? relative(start, root) : root;
    return { ...(await this.folder.list(namesOf(path))), root, prefix: way && way + sep, limit: this.limit };
  }

  async upload(piece: Piece, body: AsyncIterable<Buffer>): Promise<{ received: number }> {
    if (this.settings.readOnly) throw refusal(403, 'Node-RED is set to readOnly, so it takes no uploads.');
    return receive(this.folder, piece, body, this.limit);
  }

  cancel(piece: Piece): Promise<void> {
    return abandon(this.folder, piece);
  }

  async offer(path: string): Promise<Ticket> {
    const names = namesOf(path);
    const found = await this.folder.find(names);
    if (!(await stat(found)).isFile()) throw refusal(400, `"${path}" is not a file.`);
    return ticketFor({ path: found, name: names.at(-1)! });
  }
}
