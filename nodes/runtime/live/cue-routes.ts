// Serves the subject's page. Like a dashboard, it lies under httpNodeRoot and behind httpNodeAuth, so the subject's
// screen needs no login to the editor. It can change nothing, unless its node allows the buttons.
import { readFileSync } from 'node:fs';
import type { ServerResponse } from 'node:http';
import { join } from 'node:path';
import type { RequestHandler } from 'express';
import type { NodeAPI } from 'node-red';
import { ACTIONS, type Action, type PageView } from '../../../src/live/calibration/scene';

const MOST_VIEWERS = 64;
const MOST_UNSENT_BYTES = 2 ** 18;
const FRAME_MS = 50;
const HEARTBEAT_MS = 2000;
const POLICY =
  "default-src 'none'; script-src 'unsafe-inline'; style-src 'unsafe-inline'; connect-src 'self'; img-src data:";

export interface Stage {
  view(): PageView;
  /** Whether it has a stream, or a run. */
  isInUse(): boolean;
  /** Absent where the page is read-only. */
  act?(action: Action): void;
}

interface Viewer {
  /** The node that it asked for. */
  readonly wanted: string | undefined;
  /** What it has of each part. */
  readonly sent: Map<string, { readonly value: unknown; readonly json: string }>;
  beat: number;
}

const stages = new Map<string, Stage>();
/** The nodes that have given a cue, the most recent last. */
const active = new Set<string>();
const viewers = new Map<ServerResponse, Viewer>();
const served = new WeakSet<object>();

/**
 * A page that names no node follows the one that last gave a cue, unless that is idle and another is in use. So does one
 * that names a node of a subflow, among that node's instances, whose ids end in its own.
 */
function find(wanted: string | undefined): string | undefined {
  if (wanted !== undefined && stages.has(wanted)) return wanted;
  const fits = (id: string): boolean => wanted === undefined || id.endsWith(`-${wanted}`);
  const ids = [...[...active].reverse(), ...stages.keys()].filter(fits);
  return ids.find((id) => stages.get(id)?.isInUse()) ?? ids[0];
}

function update(response: ServerResponse, viewer: Viewer): void {
  const node = find(viewer.wanted);
  if (node === undefined || response.writableLength > MOST_UNSENT_BYTES) {
    viewers.delete(response);
    return void response.destroy();
  }
  if (performance.now() > viewer.beat + HEARTBEAT_MS) viewer.sent.delete('cue');
  for (const [name, value] of Object.entries({ node, ...stages.get(node)!.view() })) {
    const known = viewer.sent.get(name);
    if (known && known.value === value) continue;
    const json = JSON.stringify(value);
    viewer.sent.set(name, { value, json });
    if (json === known?.json) continue;
    response.write(`${name === 'cue' ? '' : `event: ${name}\n`}data: ${json}\n\n`);
    if (name === 'cue') viewer.beat = performance.now();
  }
}

/** A throw in a timer would end Node-RED. The page connects again by itself. */
function updateSafely(response: ServerResponse): void {
  try {
    if (viewers.has(response)) update(response, viewers.get(response)!);
  } catch {
    response.destroy();
  }
}

function addRoutes({ httpNode, settings }: NodeAPI): void {
  const page = readFileSync(join(__dirname, 'cue-page.html'));
  const middleware = [settings.httpNodeMiddleware ?? []].flat() as RequestHandler[];
  const known: RequestHandler = ({ query }, response, next) => {
    if (find(query.node?.toString()) !== undefined) next();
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
    viewers.set(response, { wanted: query.node?.toString(), sent: new Map(), beat: 0 });
    const frames = setInterval(() => updateSafely(response), FRAME_MS).unref();
    response.on('close', () => {
      clearInterval(frames);
      viewers.delete(response);
    });
    updateSafely(response);
  });
  for (const action of ACTIONS) {
    httpNode.post(`/bci/cue/press/${action}`, ...middleware, known, (request, response) => {
      const { act } = stages.get(find(request.query.node?.toString())!)!;
      if (!act) return void response.status(403).type('text').send('This page is read-only: Buttons is off.');
      // A page of another site cannot set a header without the server's leave, so it cannot press the buttons.
      if (!request.get('X-BCI-Page')) return void response.status(400).type('text').send('X-BCI-Page is missing.');
      act(action);
      response.sendStatus(204);
    });
  }
}

export interface CueScreen {
  /** A cue cannot wait for the next frame. */
  refresh(): void;
  close(): void;
}

export function openScreen(RED: NodeAPI, id: string, stage: Stage): CueScreen {
  if (!served.has(RED.httpNode)) addRoutes(RED);
  served.add(RED.httpNode);
  stages.set(id, stage);
  const updateAll = (): void => [...viewers.keys()].forEach(updateSafely);
  return {
    refresh() {
      active.delete(id);
      active.add(id);
      updateAll();
    },
    close() {
      active.delete(id);
      stages.delete(id);
      updateAll();
    },
  };
}
