/** The peer broke the protocol, or offers what cannot be used. A peer that merely went away is not an error. */
export class StreamError extends Error {}

/** A peer's words, fit for a message. */
export const quote = (text: string): string => JSON.stringify(text.length > 60 ? `${text.slice(0, 60)}…` : text);
