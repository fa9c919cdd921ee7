// The editor half of the plugin. Each node's generated page calls `BCI`.
import './cue-link';
import { prepare, validate } from './form';
import './form.css';
import type { EditorNode } from './red';

function run(node: EditorNode): void {
  $.ajax({ url: `bci/${encodeURIComponent(node.id)}/run`, type: 'POST' }).fail(({ status }) => {
    RED.notify(status === 404 ? 'Deploy the flow first.' : `The node could not be run (status ${status}).`, 'error');
  });
}

Object.assign(window, { BCI: { prepare, validate, run } });
RED.plugins.registerPlugin('bci-editor', {});
