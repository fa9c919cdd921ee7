// The editor half of the plugin. Each node's generated page calls `BCI`.
import { prepare, save, validate } from './form';
import './form.css';
import './forms/cue';
import './forms/data';
import './forms/filter-bank';
import './forms/ica';
import './forms/tune';
import type { EditorNode } from './red';
import { addSidebar } from './sidebar';

function run(node: EditorNode): void {
  $.ajax({ url: `bci/${encodeURIComponent(node.id)}/run`, type: 'POST' }).fail(({ status }) => {
    RED.notify(status === 404 ? 'Deploy the flow first.' : `The node could not be run (status ${status}).`, 'error');
  });
}

Object.assign(window, { BCI: { prepare, save, validate, run } });
RED.plugins.registerPlugin('bci-editor', { onadd: addSidebar });
