// Sends files to the data folder, with progress, and asks before it replaces one.
import { problemOf } from '../red';
import type { Picked } from './dropped';

const PIECE_BYTES = 2 ** 23;

export function sizeText(bytes: number): string {
  if (bytes < 1e6) return `${Math.ceil(bytes / 1e3)} kB`;
  return bytes < 1e9 ? `${Number((bytes / 1e6).toFixed(1))} MB` : `${Number((bytes / 1e9).toFixed(1))} GB`;
}

export const button = (text: string, click: () => void): JQuery =>
  $('<button type="button" class="red-ui-button red-ui-button-small">').text(text).on('click', click);

export class Uploader {
  readonly element = $('<div class="bci-upload" role="status">');
  isBusy = false;
  private readonly bar = $('<progress>');
  private stop = new AbortController();

  /** Gives the paths of those that the folder now has. `folder` is empty, or ends in a slash. */
  async send(files: readonly Picked[], folder: string, limit: number): Promise<string[]> {
    const tooLarge = files.find(({ file }) => file.size > limit);
    if (tooLarge) {
      this.fail(`${tooLarge.path} has ${sizeText(tooLarge.file.size)}, and the limit is ${sizeText(limit)}.`);
      return [];
    }
    [this.stop, this.isBusy] = [new AbortController(), true];
    let [sent, kept, forAll] = [0, 0, ''];
    this.bar.attr({ max: files.reduce((total, { file }) => total + file.size, 0) || 1, value: 0 });
    try {
      for (const [index, { path, file }] of files.entries()) {
        const put = (replace: boolean): Promise<void> => this.put(folder + path, file, replace, sent);
        await put(forAll === 'Replace all').catch(async (error: JQuery.jqXHR) => {
          if (error.status !== 409) throw error;
          const choices = ['Replace', 'Keep the old', ...(index + 1 < files.length ? ['Replace all', 'Keep all'] : [])];
          const choice = forAll || (await this.ask(`${path} is already there.`, choices));
          if (choice.endsWith('all')) forAll = choice;
          if (choice.startsWith('Replace')) await put(true);
          else kept++;
        });
        sent += file.size;
      }
      this.element.text(`Uploaded ${files.length - kept} of ${files.length}.${kept ? ` Kept ${kept} as before.` : ''}`);
      return files.map(({ path }) => path);
    } catch (error) {
      this.fail(this.stop.signal.aborted ? 'The upload was cancelled.' : problemOf(error, 'the permission bci.write'));
      return [];
    } finally {
      this.isBusy = false;
    }
  }

  cancel(): void {
    this.stop.abort();
  }

  fail(text: string): void {
    this.element.empty().append($('<span class="bci-problem">').text(text));
  }

  private ask(question: string, choices: readonly string[]): Promise<string> {
    return new Promise((resolve, reject) => {
      this.stop.signal.addEventListener('abort', reject);
      const buttons = choices.map((choice) => button(choice, () => resolve(choice)));
      this.element.empty().append($('<div>').text(question), buttons);
    });
  }

  private async put(path: string, file: File, replace: boolean, sent: number): Promise<void> {
    const { signal } = this.stop;
    const cancel = button('Cancel upload', () => this.cancel());
    this.element.empty().append($('<div>').text(`Uploading ${file.name}, ${sizeText(file.size)}`), this.bar, cancel);
    const upload = crypto.getRandomValues(new BigUint64Array(1))[0].toString(16).padStart(16, '0');
    const url = (offset: number): string => `bci/files?${$.param({ path, upload, offset, size: file.size, replace })}`;
    // A piece that is under way is let finish, so that nothing is written after the clearing up.
    for (let offset = 0; offset === 0 || offset < file.size; offset += PIECE_BYTES) {
      if (signal.aborted) {
        await $.ajax({ url: url(offset), type: 'DELETE' });
        throw signal.reason;
      }
      const xhr = new XMLHttpRequest();
      xhr.upload.onprogress = ({ loaded }) => this.bar.attr('value', sent + offset + loaded);
      const data = file.slice(offset, offset + PIECE_BYTES);
      const contentType = 'application/octet-stream';
      await $.ajax({ url: url(offset), type: 'PUT', data, contentType, processData: false, xhr: () => xhr });
    }
  }
}
