// The runtime half of the editor plugin: the routes that the editor calls.
import { createRequire } from 'node:module';
import type { Request, RequestHandler } from 'express';
import type { NodeAPI } from 'node-red';
import { PreviewStore } from './preview/store';

const MOST_UPSTREAM = 100;

const previews = (): typeof import('./preview/previews') => createRequire(__filename)('./preview/previews');
const text = (value: unknown): string => (typeof value === 'string' ? value : '');
const amount = (value: unknown): number => Math.max(0, Number(text(value)) || 0);

/** Express does not catch a rejection, and one that nothing catches would end Node-RED. */
function answering(answer: (id: string, query: Request['query']) => unknown): RequestHandler {
  return async ({ params, query }, response) => {
    response.set('Cache-Control', 'no-store');
    try {
      response.json((await answer(String(params.id), query)) ?? null);
    } catch (error) {
      response.status(500).json({ message: (error as Error).message });
    }
  };
}

let store: PreviewStore | undefined;

export = (RED: NodeAPI): void => {
  RED.plugins.registerPlugin('bci-editor', { type: 'bci-editor' });

  RED.httpAdmin.post('/bci/:id/run', RED.auth.needsPermission('bci.write'), (request, response) => {
    const node = RED.nodes.getNode(String(request.params.id));
    if (!node?.type.startsWith('bci-')) return void response.sendStatus(404);
    node.receive({});
    response.sendStatus(200);
  });

  // With no editor, no one can look, so nothing is kept.
  if (RED.settings.disableEditor || RED.settings.httpAdminRoot === false) return;
  const records = (store ??= new PreviewStore());
  const get = (path: string, answer: Parameters<typeof answering>[0]): void =>
    void RED.httpAdmin.get(`/bci/:id/${path}`, RED.auth.needsPermission('bci.read'), answering(answer));

  get('preview', (id, { known, page }) => previews().previewOf(records.find(id), text(known), amount(page)));
  get('traces', (id, { page, place }) =>
    previews().tracesOf(records.find(id), { page: amount(page), place: amount(place) }),
  );
  get('outline', (id, { upstream }) => records.outlineAt(id, text(upstream).split(',', MOST_UPSTREAM).filter(Boolean)));
};
