// Saves files from Node-RED, or from the page, as the browser's own downloads.
import type { Ticket } from '../../runtime/files/types';
import { notify, problemOf } from './red';

function save(href: string, download: string): void {
  Object.assign(document.createElement('a'), { href, download }).click();
}

export function saveText(text: string, name: string, type: string): void {
  const url = URL.createObjectURL(new Blob([text], { type }));
  save(url, name);
  setTimeout(() => URL.revokeObjectURL(url), 60_000);
}

/** `route` answers with a ticket. The file then streams to disk, whatever its size. */
export async function download(route: string, query: object): Promise<void> {
  try {
    const { ticket, warnings = [] } = (await $.post(`bci/${route}?${$.param(query)}`)) as Ticket;
    const { apiRootUrl = '' } = RED.settings as { apiRootUrl?: string };
    save(`${apiRootUrl}bci/tickets/${ticket}`, '');
    for (const text of warnings) notify(text, 'warning');
  } catch (error) {
    notify(problemOf(error, 'the right to download this'), 'error');
  }
}
