import { SaxesParser } from 'saxes';

/** The text of an element's children, by their names. */
export type Fields = Record<string, string | undefined>;

/** S3's answers are a root with fields, some of which are records with fields of their own. */
export interface Answer {
  /** Empty if the answer is not well-formed XML. */
  root: string;
  fields: Fields;
  records: { name: string; fields: Fields }[];
}

export function readAnswer(body: Buffer): Answer {
  const answer: Answer = { root: '', fields: {}, records: [] };
  const parser = new SaxesParser();
  const open: Fields[] = [];
  let text = '';
  parser.on('text', (more) => {
    text += more;
  });
  parser.on('opentag', () => {
    open.push({});
    text = '';
  });
  parser.on('closetag', ({ name }) => {
    const [fields = {}, parent] = [open.pop(), open.at(-1)];
    if (parent) parent[name] = text;
    else Object.assign(answer, { root: name, fields });
    if (open.length === 1) answer.records.push({ name, fields });
  });
  try {
    // A store sends spaces to keep the connection alive while it joins a file's parts.
    parser.write(body.toString().trimStart()).close();
    return answer;
  } catch {
    return { root: '', fields: {}, records: [] };
  }
}

export function recordsOf({ records }: Answer, wanted: string): Fields[] {
  return records.filter(({ name }) => name === wanted).map(({ fields }) => fields);
}
