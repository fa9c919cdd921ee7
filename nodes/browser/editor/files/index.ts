// Gives each path in a form its picker, and takes the files that are dropped on the form.
import { extendForms } from '../form';
import type { EditorNode } from '../red';
import { droppedFiles } from './dropped';
import './files.css';
import { Picker, type PathUse } from './picker';

/** Any other option named `path` is a file to write. */
const PATHS = new Map<string, PathUse>([
  ['bci-source path', 'read'],
  ['bci-source labels', 'read'],
  ['bci-prior prior', 'none'],
  ['bci-model path', { newFile: 'model.json', isRead: true }],
  ['bci-record path', { newFile: 'recording.bcirec' }],
]);

function pickersOf({ type, _def }: EditorNode): Map<string, Picker> {
  const pickers = new Map<string, Picker>();
  for (const name of Object.keys(_def.bciOptions)) {
    const use = PATHS.get(`${type} ${name}`) ?? (name === 'path' && { newFile: 'result.bci' });
    if (use) pickers.set(name, new Picker(name, use));
  }
  return pickers;
}

extendForms((node) => {
  const pickers = pickersOf(node);
  const [first] = pickers.values();
  if (!first) return;
  const form = $('#dialog-form');
  // jQuery UI tells of an element's removal.
  form.on('remove', () => pickers.forEach(({ uploader }) => uploader.cancel()));
  form.closest('.red-ui-tray').on('dragenter dragover dragleave drop', (event) => {
    const { dataTransfer } = event.originalEvent as DragEvent;
    if (!dataTransfer?.types.includes('Files')) return;
    event.preventDefault();
    event.stopPropagation();
    $(event.currentTarget).toggleClass('bci-dropping', event.type === 'dragover');
    if (event.type !== 'drop') return;
    const picker = pickers.get($(event.target).closest('[data-bci-option]').attr('data-bci-option') ?? '') ?? first;
    droppedFiles(dataTransfer).then(
      (files) => picker.upload(files),
      (error: Error) => picker.uploader.fail(`What was dropped cannot be read. ${error.message}`),
    );
  });
});
