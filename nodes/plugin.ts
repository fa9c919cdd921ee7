// The runtime half of the editor plugin: the routes that the editor calls.
import type { NodeAPI } from 'node-red';

export = (RED: NodeAPI): void => {
  RED.plugins.registerPlugin('bci-editor', { type: 'bci-editor' });

  RED.httpAdmin.post('/bci/:id/run', RED.auth.needsPermission('bci.write'), (request, response) => {
    const node = RED.nodes.getNode(String(request.params.id));
    if (!node?.type.startsWith('bci-')) return void response.sendStatus(404);
    node.receive({});
    response.sendStatus(200);
  });
};
