// The data folder under a path's field: browse it, download from it and upload to it.
import type { Entry, Listing } from '../../../runtime/files/types';
import { download } from '../download';
import { field } from '../form';
import { setText, textOf } from '../forms/chips';
import { problemOf } from '../red';
import { pathFor, type Picked } from './dropped';
import { button, sizeText, Uploader } from './upload';

/** A path that is read may be a folder, or only a file. One that is written needs a file's name, and may be read too. */
export type PathUse = 'read' | 'none' | { readonly newFile: string; readonly isRead?: boolean };

export class Picker {
  readonly uploader = new Uploader();
  private readonly element = $('<div class="bci-picker">').hide();
  private readonly view = $('<div>').appendTo(this.element);
  private readonly toggle = $('<button type="button" class="red-ui-button bci-browse" aria-expanded="false">');
  /** Empty, or with a slash at its end. */
  private folder: string | undefined;
  private listing: Listing | undefined;

  constructor(
    private readonly option: string,
    private readonly use: PathUse,
  ) {
    this.toggle.append('<i class="fa fa-folder-open-o"></i> Browse').on('click', () => {
      if (this.element.is(':visible')) this.show(false);
      else void this.open();
    });
    field(option).addClass('bci-path').after(' ', this.toggle);
    this.element.append(this.uploader.element).appendTo(`[data-bci-option="${option}"]`);
  }

  async upload(files: readonly Picked[]): Promise<void> {
    if (files.length === 0 || this.uploader.isBusy) return;
    await this.open();
    const { folder = '', listing } = this;
    if (!listing) return;
    const paths = await this.uploader.send(files, folder, listing.limit);
    if (!this.element[0].isConnected) return;
    // A node that only writes is not pointed at an upload, since it would replace it.
    const { use } = this;
    const isWanted = use === 'read' ? paths.length > 0 : paths.length === 1 && (use === 'none' || use.isRead);
    if (isWanted) setText(this.option, listing.prefix + folder + pathFor(paths));
    await this.enter(folder);
  }

  private show(isOpen: boolean): void {
    this.element.toggle(isOpen);
    this.toggle.attr('aria-expanded', `${isOpen}`);
  }

  /** At first, in the folder that the field names. */
  private async open(): Promise<void> {
    this.show(true);
    if (this.folder !== undefined) return this.enter(this.folder);
    await this.enter('');
    const [typed, prefix] = [textOf(this.option), this.listing?.prefix ?? ''];
    const folder = typed.slice(prefix.length, typed.lastIndexOf('/') + 1);
    const isThere = this.listing?.entries.some(({ name }) => folder.startsWith(`${name}/`));
    if (typed.startsWith(prefix) && isThere && !/[*?{]/.test(folder)) await this.enter(folder);
  }

  private async enter(folder: string): Promise<void> {
    try {
      const listing = (await $.getJSON('bci/files', { path: folder.slice(0, -1) })) as Listing;
      [this.listing, this.folder] = [listing, folder];
      this.draw(listing, folder);
    } catch (error) {
      this.uploader.fail(problemOf(error, 'the permission bci.write'));
    }
  }

  private choose(path: string): void {
    setText(this.option, this.listing!.prefix + path || '.');
    if (!this.uploader.isBusy) this.show(false);
  }

  private row({ name, isFolder, size }: Entry, path: string): JQuery {
    const pick = $('<button type="button" class="bci-entry">')
      .append($('<i class="fa fa-fw">').addClass(isFolder ? 'fa-folder' : 'fa-file-o'), $('<span>').text(name))
      .attr({ title: name, 'aria-label': name })
      .on('click', () => (isFolder ? void this.enter(path && `${path}/`) : this.choose(path)));
    if (isFolder) return $('<li>').append(pick);
    const save = $('<button type="button"><i class="fa fa-download"></i></button>')
      .attr({ title: 'Download', 'aria-label': `Download ${name}` })
      .on('click', () => void download('files', { path }));
    return $('<li>').append(pick, $('<small>').text(sizeText(size)), save);
  }

  private draw({ entries, more, root, limit }: Listing, folder: string): void {
    const { use } = this;
    const rows = entries.map((entry) => this.row(entry, folder + entry.name));
    if (entries.length === 0) rows.push($('<li><em>This folder is empty.</em></li>'));
    if (more > 0) rows.push($('<li>').append($('<em>').text(`and ${more} more`)));
    const parent = folder.split('/').slice(0, -2).join('/');
    if (folder) rows.unshift(this.row({ name: '..', isFolder: true, size: 0 }, parent));
    const input = $<HTMLInputElement>('<input type="file" multiple>').hide();
    input.on('change', () => void this.upload([...input[0].files!].map((file) => ({ path: file.name, file }))));
    const actions = [button('Upload…', () => input[0].click())];
    if (use === 'read') actions.push(button('Use this folder', () => this.choose(folder.slice(0, -1))));
    else if (use !== 'none') {
      const name = (): string => textOf(this.option).split(/[/\\]/).at(-1) || use.newFile;
      actions.push(button('Save in this folder', () => this.choose(folder + name())));
    }
    const notes = [
      `Drop files or folders on this form to upload them here, up to ${sizeText(limit)} each.`,
      ...(typeof use === 'object' ? ['This node may write over the file that you pick.'] : []),
    ];
    this.view
      .empty()
      .append($('<div class="bci-place">').text(`${root}/${folder}`), $('<ul>').append(rows), actions, input)
      .append($('<p>').text(notes.join(' ')));
  }
}
