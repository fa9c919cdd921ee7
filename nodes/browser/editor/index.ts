// The editor half of the plugin. Each node's generated page calls `BCI`.
import './files';
import { prepare, save, validate } from './form';
import './form.css';
import './forms/cue';
import './forms/data';
import './forms/filter-bank';
import './forms/headset';
import './forms/ica';
import './forms/tune';
import { editor, isOurs, type EditorNode } from './red';
import { addSidebar } from './sidebar';

function run(node: EditorNode): void {
  $.ajax({ url: `bci/${encodeURIComponent(node.id)}/run`, type: 'POST' }).fail(({ status }) => {
    RED.notify(status === 404 ? 'Deploy the flow first.' : `The node could not be run (status ${status}).`, 'error');
  });
}

/** A restarted Node-RED sends only the statuses that it has, and the editor would keep the others. */
function clearStatuses(): void {
  editor.nodes.eachNode((node) => {
    if (isOurs(node) && node.status) Object.assign(node, { status: {}, dirtyStatus: true, dirty: true });
  });
  editor.view.redraw();
}

editor.comms.on('connect', clearStatuses);
Object.assign(window, { BCI: { prepare, save, validate, run } });
RED.plugins.registerPlugin('bci-editor', { onadd: addSidebar });
