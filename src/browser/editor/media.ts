import { find } from '../page/find.js';
import { announceInput, content, form } from './form.js';
import { clearTrouble, post, showTrouble } from './request.js';

export interface Attachment {
  kind: string;
  url: string;
  alt: string;
  thumbnail?: string | null;
}

const list = find('.attachments', HTMLElement);
const attach = find('#attach', HTMLButtonElement);
const template = find('#attachment', HTMLTemplateElement);
const uploads = new Set<Promise<boolean>>();

const input = (row: Element, name: string): HTMLInputElement => find(`[name="media_${name}"]`, HTMLInputElement, row);

function addRow(): HTMLElement {
  return list.appendChild(document.importNode(find('li', HTMLElement, template.content), true));
}

function fillRow(row: Element, { kind, url, thumbnail }: Omit<Attachment, 'alt'>): void {
  input(row, 'kind').value = kind;
  input(row, 'url').value = url;
  const frame = find('.thumb', HTMLElement, row);
  frame.dataset.kind = kind;
  if (thumbnail) frame.append(Object.assign(new Image(), { src: thumbnail, alt: '' }));
}

export function readAttachments(): Attachment[] {
  const rows = [...list.children].map((row) => ({
    kind: input(row, 'kind').value,
    url: input(row, 'url').value,
    alt: input(row, 'alt').value,
    thumbnail: row.querySelector('img')?.getAttribute('src'),
  }));
  return rows.filter(({ url }) => url);
}

export function writeAttachments(attachments: Attachment[]): void {
  list.replaceChildren();
  for (const attachment of attachments) {
    const row = addRow();
    fillRow(row, attachment);
    input(row, 'alt').value = attachment.alt;
  }
}

/** Undefined when nothing is on its way. Otherwise it resolves to whether everything arrived. */
export function uploadsDone(): Promise<boolean> | undefined {
  return uploads.size > 0 ? Promise.all(uploads).then((results) => results.every(Boolean)) : undefined;
}

/** A PDF is a link in the text. Whoever is typing keeps their place. */
function addLink(link: string): void {
  const end = content.value.length;
  content.setRangeText(content.value.trim() ? `\n\n${link}` : link, end, end, 'preserve');
  announceInput(content);
}

async function upload(file: File): Promise<boolean> {
  const row = addRow();
  const removal = new AbortController();
  row.setAttribute('aria-busy', 'true');
  find('[data-remove]', HTMLElement, row).addEventListener('click', () => removal.abort());
  try {
    const limit = Number(form.dataset.maxFileBytes);
    if (file.size > limit) throw new Error(`${file.name}: A file can have at most ${limit / 2 ** 20} MB.`);
    const body = new FormData();
    body.append('file', file);
    const answer = await post<Omit<Attachment, 'alt'> & { link?: string }>('/media', body, removal.signal);
    if (answer.link) {
      row.remove();
      addLink(answer.link);
    } else fillRow(row, answer);
    row.removeAttribute('aria-busy');
    announceInput(list);
    return true;
  } catch (error) {
    row.remove();
    if (!removal.signal.aborted) showTrouble(error as Error);
    return removal.signal.aborted;
  }
}

/** Uploads what is chosen, pasted or dropped at once, so that it can be described while the note is written. */
export function acceptMedia(): void {
  const picker = find('[name="file"]', HTMLInputElement, form);
  const take = (files: Iterable<File>): void => {
    clearTrouble();
    for (const file of files) {
      const done: Promise<boolean> = upload(file).finally(() => uploads.delete(done));
      uploads.add(done);
    }
  };

  attach.addEventListener('click', () => picker.click());
  picker.addEventListener('change', () => {
    take([...(picker.files ?? [])]);
    picker.value = '';
  });
  form.addEventListener('paste', (event) => {
    if (!event.clipboardData) return;
    const { files, types } = event.clipboardData;
    // Office programs put a picture of the copied text beside the text.
    if (files.length === 0 || (types.includes('text/html') && types.includes('text/plain'))) return;
    event.preventDefault();
    take(files);
  });
  // On the whole page, because a file that misses the form would replace the page.
  for (const type of ['dragover', 'dragleave', 'drop'] as const) {
    document.addEventListener(type, (event) => {
      if (!event.dataTransfer?.types.includes('Files')) return;
      event.preventDefault();
      form.classList.toggle('dropping', type === 'dragover');
      if (type === 'drop') take(event.dataTransfer.files);
    });
  }
  list.addEventListener('click', ({ target }) => {
    const row = (target as Element).closest('[data-remove]')?.closest('li');
    if (!row) return;
    row.remove();
    attach.focus();
    announceInput(list);
  });
}
