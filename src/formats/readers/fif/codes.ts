// The numbers of FIF's blocks and tags, as in mne.io.constants.

export const BLOCKS = {
  info: 101,
  /** Plain, continuous, and with active shielding. */
  raw: [102, 112, 119],
  evoked: 104,
  channel: 113,
  link: 118,
  projector: 314,
  bads: 359,
  events: 361,
  epochs: 373,
  annotations: 3810,
} as const;

export const TAGS = {
  linkRole: 115,
  linkNumber: 117,
  linkName: 118,
  channelCount: 200,
  rate: 201,
  channel: 203,
  date: 204,
  comment: 206,
  firstSample: 208,
  lastSample: 209,
  longName: 258,
  buffer: 300,
  skip: 301,
  epochs: 302,
  names: 3507,
  isApplied: 3560,
  eventList: 3561,
  /** Annotations borrow the tags of a baseline's start and end. */
  onsets: 3568,
  ends: 3569,
  rawRate: 3803,
} as const;

export const ROLES = { previous: 1, next: 2 } as const;
