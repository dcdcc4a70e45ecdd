import { clearTrouble, post, showTrouble } from './editor-request.js';

const list = document.querySelector('.attachments');
const template = document.getElementById('attachment');
const uploads = new Set();

const input = (row, name) => row.querySelector(`[name="media_${name}"]`);
const announceChange = () => list.dispatchEvent(new Event('input', { bubbles: true }));

function addRow() {
  return list.appendChild(template.content.firstElementChild.cloneNode(true));
}

function fillRow(row, { kind, url, thumbnail }) {
  input(row, 'kind').value = kind;
  input(row, 'url').value = url;
  const frame = row.querySelector('.thumb');
  frame.dataset.kind = kind;
  if (thumbnail) frame.append(Object.assign(new Image(), { src: thumbnail, alt: '' }));
}

export function readAttachments() {
  const rows = [...list.children].map((row) => ({
    kind: input(row, 'kind').value,
    url: input(row, 'url').value,
    alt: input(row, 'alt').value,
    thumbnail: row.querySelector('img')?.getAttribute('src'),
  }));
  return rows.filter(({ url }) => url);
}

export function writeAttachments(attachments) {
  list.replaceChildren();
  for (const attachment of attachments) {
    const row = addRow();
    fillRow(row, attachment);
    input(row, 'alt').value = attachment.alt;
  }
}

/** Undefined when nothing is on its way. Otherwise it resolves to whether everything arrived. */
export function uploadsDone() {
  return uploads.size > 0 ? Promise.all(uploads).then((results) => results.every(Boolean)) : undefined;
}

/** A PDF is a link in the text. Whoever is typing keeps their place. */
function addLink(content, link) {
  const end = content.value.length;
  content.setRangeText(content.value.trim() ? `\n\n${link}` : link, end, end, 'preserve');
  content.dispatchEvent(new Event('input', { bubbles: true }));
}

async function upload(form, file) {
  const row = addRow();
  const removal = new AbortController();
  row.setAttribute('aria-busy', 'true');
  row.querySelector('[data-remove]').addEventListener('click', () => removal.abort());
  try {
    const limit = Number(form.dataset.maxFileBytes);
    if (file.size > limit) throw new Error(`${file.name}: A file can have at most ${limit / 2 ** 20} MB.`);
    const body = new FormData();
    body.append('file', file);
    const answer = await post(form, '/media', body, removal.signal);
    if (answer.link) {
      row.remove();
      addLink(form.elements.content, answer.link);
    } else fillRow(row, answer);
    row.removeAttribute('aria-busy');
    announceChange();
    return true;
  } catch (error) {
    row.remove();
    if (!removal.signal.aborted) showTrouble(form, error);
    return removal.signal.aborted;
  }
}

/** Uploads what is chosen, pasted or dropped at once, so that it can be described while the note is written. */
export function acceptMedia(form) {
  const picker = form.elements.file;
  const take = (files) => {
    clearTrouble();
    for (const file of files) {
      const done = upload(form, file).finally(() => uploads.delete(done));
      uploads.add(done);
    }
  };

  document.getElementById('attach').addEventListener('click', () => picker.click());
  picker.addEventListener('change', () => {
    take([...picker.files]);
    picker.value = '';
  });
  form.addEventListener('paste', (event) => {
    const { files, types } = event.clipboardData;
    // Office programs put a picture of the copied text beside the text.
    if (files.length === 0 || (types.includes('text/html') && types.includes('text/plain'))) return;
    event.preventDefault();
    take(files);
  });
  // On the whole page, because a file that misses the form would replace the page.
  for (const type of ['dragover', 'dragleave', 'drop']) {
    document.addEventListener(type, (event) => {
      if (!event.dataTransfer.types.includes('Files')) return;
      event.preventDefault();
      form.classList.toggle('dropping', type === 'dragover');
      if (type === 'drop') take(event.dataTransfer.files);
    });
  }
  list.addEventListener('click', ({ target }) => {
    const row = target.closest('[data-remove]')?.closest('li');
    if (!row) return;
    row.remove();
    document.getElementById('attach').focus();
    announceChange();
  });
}
