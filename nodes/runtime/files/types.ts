// What the routes for files answer with.
export interface Entry {
  readonly name: string;
  readonly isFolder: boolean;
  readonly size: number;
}

export interface Listing {
  readonly entries: readonly Entry[];
  /** How many more the folder has. */
  readonly more: number;
  /** The data folder's whole path. */
  readonly root: string;
  /** What a node's path must begin with to lead there. */
  readonly prefix: string;
  /** The most bytes of one upload. */
  readonly limit: number;
}

/** Where the browser can fetch a file once, with no login. */
export interface Ticket {
  readonly ticket: string;
  readonly warnings?: readonly string[];
}
