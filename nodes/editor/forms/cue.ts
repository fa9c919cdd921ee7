// Adds a link to the subject's page to the form of bci-cue.
import { extendForm, field } from '../form';

extendForm('bci-cue', ({ id }) => {
  const { httpNodeRoot = '/' } = RED.settings as { httpNodeRoot?: string | false };
  const row = $('<div class="form-row bci-row"><label>Page</label> </div>').insertAfter(field('name').parent());
  if (httpNodeRoot === false) return void row.append($('<span>').text('Not served, since httpNodeRoot is off.'));
  const href = `${httpNodeRoot.replace(/\/?$/, '/')}bci/cue?node=${encodeURIComponent(id)}`;
  row.append($('<a class="red-ui-button" target="_blank">').attr({ href }).text("Open the subject's page"));
});
