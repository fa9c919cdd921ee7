// The files of a drop, with those in its folders.
export interface Picked {
  /** With the folders that it was dropped in. */
  readonly path: string;
  readonly file: File;
}

async function filesOf(entry: FileSystemEntry): Promise<Picked[]> {
  if (entry.isFile) {
    const file = await new Promise<File>((resolve, reject) => (entry as FileSystemFileEntry).file(resolve, reject));
    return [{ path: entry.fullPath.slice(1), file }];
  }
  const reader = (entry as FileSystemDirectoryEntry).createReader();
  const found: Picked[] = [];
  // It gives a hundred entries at a time.
  for (;;) {
    const entries = await new Promise<FileSystemEntry[]>((resolve, reject) => reader.readEntries(resolve, reject));
    if (entries.length === 0) return found;
    for (const own of entries) if (!own.name.startsWith('.')) found.push(...(await filesOf(own)));
  }
}

/** Call it within the event, after which the browser empties the list. */
export async function droppedFiles({ items }: DataTransfer): Promise<Picked[]> {
  const lists = [...items].map((item) => {
    const [entry, file] = [item.webkitGetAsEntry(), item.getAsFile()];
    return entry?.isDirectory ? filesOf(entry) : file ? [{ path: file.name, file }] : [];
  });
  return (await Promise.all(lists)).flat();
}

const HEADER = /\.(vhdr|set|gdf|edf|bdf|xdf)$/i;

/** What a source should read of these: the one recording, the one folder, or a glob of them all. */
export function pathFor(paths: readonly string[]): string {
  const tops = [...new Set(paths.map((path) => path.split('/')[0]))];
  const headers = tops.filter((name) => HEADER.test(name));
  const wanted = headers.length > 0 ? headers : tops;
  if (wanted.length === 1) return wanted[0];
  return `{${wanted.map((name) => name.replace(/[,{}()[\]*?!+@|]/g, '[$&]')).join()}}`;
}
