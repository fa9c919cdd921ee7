// The XML that describes an LSL stream, on the network and in an XDF file alike.

/** An element's text, or its children by name. Children that share a name are in an array. */
export type Xml = string | { readonly [name: string]: Xml | readonly Xml[] };

export interface ChannelInfo {
  readonly label: string;
  readonly type: string;
  readonly unit: string;
}

const ENTITIES = new Map(Object.entries({ amp: '&', lt: '<', gt: '>', quot: '"', apos: "'" }));

/** The `info` element. A document's own entities are not expanded, since they can grow without bound. */
export async function parseDescription(text: string): Promise<Xml | undefined> {
  const { XMLParser } = await import('fast-xml-parser');
  return children(new XMLParser({ parseTagValue: false, processEntities: false }).parse(text) as Xml, 'info')[0];
}

export function children(parent: Xml | undefined, name: string): Xml[] {
  return typeof parent === 'object' && Object.hasOwn(parent, name) ? ([parent[name]].flat() as Xml[]) : [];
}

export function textOf(parent: Xml | undefined, name: string): string {
  const [text] = children(parent, name);
  if (typeof text !== 'string') return '';
  return text.replace(/&(?:#(\d{1,6})|(\w{2,4}));/g, (all, code?: string, word?: string) =>
    code ? String.fromCodePoint(Number(code)) : (ENTITIES.get(word!) ?? all),
  );
}

export function channelsOf(info: Xml | undefined): ChannelInfo[] {
  return children(children(children(info, 'desc')[0], 'channels')[0], 'channel').map((channel) => ({
    label: textOf(channel, 'label') || textOf(channel, 'name'),
    type: textOf(channel, 'type'),
    unit: textOf(channel, 'unit'),
  }));
}
