import { readdirSync, statSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';

/** Empty where the folder cannot be listed. */
export function namesIn(folder: string): string[] {
  try {
    return readdirSync(folder);
  } catch {
    return [];
  }
}

/** What one read has learned of the folders. Each is listed once, however many files look for their sidecars. */
export class Folders {
  /** The paths of files that belong to another, and are not recordings of their own. */
  readonly companions = new Set<string>();
  private readonly listings = new Map<string, Map<string, string[]>>();

  /** The file at `path` in any letter case, since files that were written on Windows name each other so. */
  find(path: string): string | undefined {
    const [folder, wanted] = [dirname(path), basename(path)];
    const names = this.listing(folder).get(wanted.toLowerCase());
    const found = names && join(folder, names.includes(wanted) ? wanted : names[0]);
    return found && statSync(found, { throwIfNoEntry: false })?.isFile() ? found : undefined;
  }

  private listing(folder: string): Map<string, string[]> {
    let listing = this.listings.get(folder);
    if (listing) return listing;
    listing = new Map();
    for (const name of namesIn(folder))
      listing.set(name.toLowerCase(), [...(listing.get(name.toLowerCase()) ?? []), name]);
    this.listings.set(folder, listing);
    return listing;
  }
}
