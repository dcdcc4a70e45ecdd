// The rows of views/admin/attachment.eta.
import { find } from '../../page/find.js';
import { showThumbnail } from '../../page/posters.js';
import type { TextField } from '../form.js';

export interface Attachment {
  kind: string;
  /** Empty until the file has arrived. */
  url: string;
  alt: string;
  thumbnail?: string;
  rareCodec?: string;
  /** Until then: the file's name, and what keeps its place in the text. */
  filename?: string;
  marker?: string;
}

export const list = find('.attachments', HTMLElement);
const template = find('#attachment', HTMLTemplateElement);

export const allRows = (): HTMLElement[] => [...list.querySelectorAll('li')];
export const part = (row: Element, selector: string): HTMLElement => find(selector, HTMLElement, row);
export const field = (row: Element, name: 'kind' | 'url' | 'alt'): TextField =>
  part(row, `[name="media_${name}"]`) as TextField;

export function fillRow(row: HTMLElement, { kind, url, thumbnail, rareCodec = '' }: Omit<Attachment, 'alt'>): void {
  field(row, 'kind').value = kind;
  field(row, 'url').value = url;
  part(row, '.thumb').dataset.kind = kind;
  showThumbnail(part(row, '.thumb'), thumbnail);
  part(row, '.rare-codec').hidden = !rareCodec;
  part(row, '.rare-codec strong').textContent = rareCodec;
}

export function addRow(attachment: Attachment): HTMLElement {
  const { alt, filename = '', marker = '' } = attachment;
  const row = list.appendChild(document.importNode(find('li', HTMLElement, template.content), true));
  fillRow(row, attachment);
  field(row, 'alt').value = alt;
  Object.assign(row.dataset, { filename, marker });
  return row;
}

/** An empty `reason` takes it away. */
export function showFailure(row: HTMLElement, reason: string): void {
  part(row, '.failure').hidden = !reason;
  part(row, '.failure p').textContent = reason;
}

/** For browsers without `field-sizing`. */
export function growAltFields(): void {
  for (const alt of allRows().map((row) => field(row, 'alt'))) {
    const lacking = alt.scrollHeight - alt.clientHeight;
    if (lacking > 0) alt.style.height = `${alt.offsetHeight + lacking}px`;
  }
}

export function readAttachments(): Attachment[] {
  return allRows().map((row) => ({
    kind: field(row, 'kind').value,
    url: field(row, 'url').value,
    alt: field(row, 'alt').value,
    thumbnail: row.querySelector('img')?.getAttribute('src') ?? undefined,
    rareCodec: part(row, '.rare-codec strong').textContent || undefined,
    ...(!field(row, 'url').value && { filename: row.dataset.filename, marker: row.dataset.marker }),
  }));
}

export function writeAttachments(attachments: Attachment[]): void {
  list.replaceChildren();
  for (const attachment of attachments) {
    const row = addRow(attachment);
    if (!attachment.url) showFailure(row, `${attachment.filename} had not arrived when you left. Choose it again.`);
  }
}
