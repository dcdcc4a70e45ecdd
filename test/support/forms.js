import { load } from 'cheerio';

/** What a browser would send for a form left as it is: CRLF in textareas, and no line breaks in inputs. */
export function formFields(html, selector = '#composer') {
  const $ = load(html);
  const fields = {};
  for (const { name, value } of $(selector).serializeArray()) fields[name] = [...(fields[name] ?? []), value];
  return Object.fromEntries(Object.entries(fields).map(([name, all]) => [name, all.length > 1 ? all : all[0]]));
}

export function textOf(html, selector) {
  return load(html)(selector).text().replace(/\s+/g, ' ').trim();
}

/** Opens the editor at `route`, changes some fields, and presses a button. */
export async function submitEditor(owner, route, changes = {}) {
  return owner.post(route, { ...formFields(await owner.text(route)), action: 'publish', ...changes });
}
