// The runtime half of the editor plugin: the routes that the editor calls.
import { createRequire } from 'node:module';
import type { Request, RequestHandler, Response } from 'express';
import type { NodeAPI } from 'node-red';
import { Files } from './files/files';
import { refusal } from './files/folder';
import { redeem } from './files/tickets';
import type { Piece } from './files/upload';
import { Downstream, type Deploy } from './glue/downstream';
import type { FileSettings } from './glue/paths';
import { standings, type Condition } from './glue/standing';
import { PreviewStore } from './preview/store';

const MOST_UPSTREAM = 100;

type Answer = (id: string, request: Request, response: Response) => unknown;

const previews = (): typeof import('./preview/previews') => createRequire(__filename)('./preview/previews');
const text = (value: unknown): string => (typeof value === 'string' ? value : '');
const amount = (value: unknown): number => Math.max(0, Number(text(value)) || 0);

/** Express does not catch a rejection, and one that nothing catches would end Node-RED. */
function answering(answer: Answer): RequestHandler {
  return async (request, response) => {
    response.set('Cache-Control', 'no-store');
    try {
      const result = await answer(String(request.params.id), request, response);
      if (!response.headersSent) response.json(result ?? null);
    } catch (error) {
      const { status = 500, message } = error as Error & { status?: number };
      if (!response.headersSent) response.status(status).json({ message });
    }
  };
}

function pieceOf({ query }: Request): Piece {
  const [offset, size] = [query.offset, query.size].map((value) => Number(text(value) || NaN));
  return { path: text(query.path), upload: text(query.upload), offset, size, replace: query.replace === 'true' };
}

let store: PreviewStore | undefined;

/** A node inside a subflow runs once for each instance. */
function conditionOf(id: string): Condition | undefined {
  const running = store!.find(id)?.sender.id ?? id;
  return (standings.get(running) ?? [...standings].find(([own]) => own.endsWith(`-${id}`))?.[1])?.condition;
}

export = (RED: NodeAPI): void => {
  RED.plugins.registerPlugin('bci-editor', { type: 'bci-editor' });
  RED.events.on('flows:stopping', (deploy: Deploy) => {
    try {
      new Downstream(RED, standings).deployed(deploy);
    } catch (error) {
      // A throw here would fail the deploy.
      RED.log.warn(`BCI results may be out of date, and could not be marked: ${(error as Error).message}`);
    }
  });

  RED.httpAdmin.post('/bci/:id/run', RED.auth.needsPermission('bci.write'), (request, response) => {
    const node = RED.nodes.getNode(String(request.params.id));
    if (!node?.type.startsWith('bci-')) return void response.sendStatus(404);
    node.receive({});
    response.sendStatus(200);
  });

  // With no editor, no one can look, so nothing is kept.
  if (RED.settings.disableEditor || RED.settings.httpAdminRoot === false) return;
  const records = (store ??= new PreviewStore());
  const route = (method: 'get' | 'post' | 'put' | 'delete', path: string, need: string, answer: Answer): void =>
    void RED.httpAdmin[method](`/bci/${path}`, RED.auth.needsPermission(need), answering(answer));

  route('get', ':id/preview', 'bci.read', async (id, { query: { known, page } }) => {
    // It is read first. Figures that were replaced while they were drawn must not pass for current.
    const [record, before] = [records.find(id), conditionOf(id)];
    const preview = await previews().previewOf(record, text(known), amount(page));
    return { ...preview, condition: before?.outdatedBy ? before : conditionOf(id) };
  });
  route('get', ':id/traces', 'bci.read', (id, { query: { page, place, figure } }) =>
    previews().tracesOf(records.find(id), { page: amount(page), place: amount(place), figure: text(figure) }),
  );
  route('get', ':id/outline', 'bci.read', (id, { query: { upstream } }) =>
    records.outlineAt(id, text(upstream).split(',', MOST_UPSTREAM).filter(Boolean)),
  );
  route('post', ':id/download', 'bci.read', (id, { query: { format } }) => {
    const { version = 'unknown' } = RED.settings as { version?: string };
    return previews().downloadOf(records.find(id), text(format), { 'Node-RED': version });
  });

  const files = new Files(RED.settings as FileSettings);
  route('get', 'files', 'bci.write', (_, { query }) => files.list(text(query.path)));
  route('post', 'files', 'bci.write', (_, { query }) => files.offer(text(query.path)));
  route('delete', 'files', 'bci.write', (_, request) => files.cancel(pieceOf(request)));
  route('put', 'files', 'bci.write', (_, request) => {
    // Node-RED has already read a body of JSON or of a form.
    if (request.readableEnded) throw refusal(415, 'Send the file as application/octet-stream.');
    return files.upload(pieceOf(request), request.iterator({ destroyOnReturn: false })).finally(() => request.resume());
  });
  RED.httpAdmin.get(
    '/bci/tickets/:id',
    answering((ticket, _, response) => redeem(ticket, response)),
  );
};
