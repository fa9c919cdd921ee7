// Serves the subject's page, which only shows cues and can change nothing. Like a dashboard, it lies under
// httpNodeRoot and behind httpNodeAuth, so the subject's screen needs no login to the editor.
import { readFileSync } from 'node:fs';
import type { ServerResponse } from 'node:http';
import { join } from 'node:path';
import type { RequestHandler } from 'express';
import type { NodeAPI } from 'node-red';
import type { Cue } from '../../src/live/cue';

const MOST_VIEWERS = 64;
const MOST_UNSENT_BYTES = 2 ** 16;
const HEARTBEAT_MS = 2000;
const POLICY =
  "default-src 'none'; script-src 'unsafe-inline'; style-src 'unsafe-inline'; connect-src 'self'; img-src data:";

/** Each node's latest cue, the most recent last. */
const latest = new Map<string, Cue>();
/** Each open page, with the node that it asked for. */
const viewers = new Map<ServerResponse, string | undefined>();
const served = new WeakSet<object>();

/** A page that names no node follows the one that last gave a cue. */
function cueFor(id: string | undefined): Cue | undefined {
  if (id !== undefined) return latest.get(id);
  return [...latest.values()].findLast(({ phase }) => phase !== 'idle') ?? latest.values().next().value;
}

function update(response: ServerResponse): void {
  const cue = cueFor(viewers.get(response));
  if (cue && response.writableLength < MOST_UNSENT_BYTES)
    return void response.write(`data: ${JSON.stringify(cue)}\n\n`);
  viewers.delete(response);
  response.destroy();
}

function addRoutes({ httpNode, settings }: NodeAPI): void {
  const page = readFileSync(join(__dirname, 'cue-page.html'));
  const middleware = [settings.httpNodeMiddleware ?? []].flat() as RequestHandler[];
  const known: RequestHandler = ({ query }, response, next) => {
    if (cueFor(query.node?.toString())) next();
    else response.status(404).type('text').send('No such bci-cue node is deployed.');
  };
  httpNode.get('/bci/cue', ...middleware, known, (_, response) => {
    response.set('Content-Security-Policy', POLICY).type('html').send(page);
  });
  httpNode.get('/bci/cue/events', ...middleware, known, ({ query }, response) => {
    if (viewers.size >= MOST_VIEWERS) return void response.sendStatus(503);
    // A proxy that buffered or compressed the events would delay the cues.
    response.writeHead(200, {
      'Content-Type': 'text/event-stream',
      'Cache-Control': 'no-store, no-transform',
      'X-Accel-Buffering': 'no',
    });
    viewers.set(response, query.node?.toString());
    const heartbeat = setInterval(() => update(response), HEARTBEAT_MS).unref();
    response.on('close', () => {
      clearInterval(heartbeat);
      viewers.delete(response);
    });
    update(response);
  });
}

export interface CueScreen {
  show(cue: Cue): void;
  close(): void;
}

export function openScreen(RED: NodeAPI, id: string): CueScreen {
  if (!served.has(RED.httpNode)) addRoutes(RED);
  served.add(RED.httpNode);
  const set = (cue?: Cue): void => {
    latest.delete(id);
    if (cue) latest.set(id, cue);
    for (const [response, wanted] of viewers) if ((wanted ?? id) === id) update(response);
  };
  set({ phase: 'idle' });
  return {
    show: ({ phase, label, trial, trials, duration }) => set({ phase, label, trial, trials, duration }),
    close: set,
  };
}
