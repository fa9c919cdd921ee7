// A browser's own download cannot carry the editor's login, so it gets a ticket: unguessable, and good once.
import { randomUUID } from 'node:crypto';
import type { Response } from 'express';
import { refusal } from './folder';
import type { Ticket } from './types';

const GOOD_MS = 60_000;

export interface Offer {
  readonly path: string;
  readonly name: string;
  /** Called once the file has been fetched, or never will be. */
  readonly discard?: () => void;
}

const offers = new Map<string, Offer>();

export function ticketFor(offer: Offer): Ticket {
  const ticket = randomUUID();
  offers.set(ticket, offer);
  setTimeout(() => offers.delete(ticket) && offer.discard?.(), GOOD_MS).unref();
  return { ticket };
}

export async function redeem(ticket: string, response: Response): Promise<void> {
  const offer = offers.get(ticket);
  if (!offer) throw refusal(404, 'This download has expired. Ask for it again.');
  offers.delete(ticket);
  // The user folder itself is hidden, as .node-red.
  const options = { dotfiles: 'allow', cacheControl: false, acceptRanges: false } as const;
  response.set({ 'Content-Type': 'application/octet-stream', 'X-Content-Type-Options': 'nosniff' });
  const error = await new Promise((resolve) => response.download(offer.path, offer.name, options, resolve));
  offer.discard?.();
  if (error && !response.headersSent) throw error;
}
