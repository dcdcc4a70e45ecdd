import { Parser } from 'htmlparser2';
import { UserError } from '../../../base/errors.js';
import { type Element, mend } from './xml.js';

/** Each `<br>` that is left open counts as a level. */
const MAX_DEPTH = 500;
const MAX_ELEMENTS = 50_000;
/** Each link is joined to its base, so the two would multiply. */
const MAX_BASE_LENGTH = 500;

/** For a reader, who cannot have a feed mended: an end tag closes all that is open within it, and a stray one nothing. */
export function parseLeniently(xml: string): Element {
  const root: Element = { name: '', attributes: {}, text: '', children: [] };
  const open = [root];
  let count = 0;
  const handler = {
    onopentag(name: string, attributes: Record<string, string>): void {
      const element = { name, attributes, text: '', children: [] };
      open.at(-1)?.children.push(element);
      if ((attributes['xml:base']?.length ?? 0) > MAX_BASE_LENGTH) delete attributes['xml:base'];
      if (open.push(element) > MAX_DEPTH || ++count > MAX_ELEMENTS) throw new UserError('It is too tangled to read.');
    },
    onclosetag(): void {
      if (open.length > 1) open.pop();
    },
    ontext(text: string): void {
      (open.at(-1) ?? root).text += text;
    },
  };
  new Parser(handler, { xmlMode: true, lowerCaseTags: true }).end(mend(xml).replace(/\r\n?/g, '\n'));
  return root.children[0] ?? root;
}
