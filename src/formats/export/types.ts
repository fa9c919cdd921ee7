/** A writer yields its file in pieces, so that none of it need be in memory at once. */
export type Piece = string | Uint8Array;
export type Warn = (text: string) => void;
