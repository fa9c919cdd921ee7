// Adds a link to the subject's page to the form of bci-cue.
import { extendForm, field } from '../form';
import { editor, type EditorNode } from '../red';

/** The ids that a node has when it runs: its own, or one for each instance of the subflow that it lies in. */
function instancesOf({ id, z }: EditorNode): { id: string; name?: string }[] {
  if (editor.nodes.workspace(z)) return [{ id }];
  return editor.nodes
    .filterNodes({ type: `subflow:${z}` })
    .flatMap((host) => instancesOf(host).map((outer) => ({ id: `${outer.id}-${id}`, name: outer.name || host.name })));
}

extendForm('bci-cue', (node) => {
  const { httpNodeRoot = '/' } = RED.settings as { httpNodeRoot?: string | false };
  const row = $('<div class="form-row bci-row"><label>Page</label> </div>').insertAfter(field('name').parent());
  if (httpNodeRoot === false) return void row.append($('<span>').text('Not served, since httpNodeRoot is off.'));
  const instances = instancesOf(node);
  if (instances.length === 0) row.append($('<span>').text('Put this subflow in a flow to get its page.'));
  instances.forEach(({ id, name }, at) => {
    const href = `${httpNodeRoot.replace(/\/?$/, '/')}bci/cue?node=${encodeURIComponent(id)}`;
    const text = instances.length > 1 ? `Open ${name || `instance ${at + 1}`}` : "Open the subject's page";
    row.append($('<a class="red-ui-button" target="_blank">').attr({ href }).text(text), ' ');
  });
});
