import type { Context } from '../../base/context.js';
import { renderView } from '../../base/http/serving/views.js';
import { faceRoute, findFace, wantFace } from '../../core/people/faces.js';

/** A response or a message has both. `account` is any address of a person, and may be empty. */
export interface Someone {
  authorName: string;
  account?: string;
}

/** As many as faces.css has colours. */
const TONES = 6;
const INITIAL = /(?<![\p{L}\p{M}\p{N}'’])[\p{L}\p{N}]\p{M}{0,2}/gu;
/** What follows a name, such as pronouns or a handle. */
const AFTERWORD = /(?<=[\p{L}\p{N}].*)[(@[].*/u;
/** Two letters of other scripts would join into a word, or not fit. */
const PAIR = /^[\p{sc=Latin}\p{sc=Cyrillic}\p{sc=Greek}\p{M}]+$/u;

function initialsOf(name: string): string {
  const [first = '', second = ''] = name.replace(AFTERWORD, '').match(INITIAL) ?? [];
  return (PAIR.test(first + second) ? first + second : first).toUpperCase();
}

/** Showing someone is what has their picture fetched. The page is built anew when it has come. */
function pictureOf({ db, log, urls }: Context, { account, authorName }: Someone): string | undefined {
  const face = account && findFace(db, account);
  // Several people can sign with the address of one site.
  if (!face || (face.source === 'page' && face.name !== authorName)) return undefined;
  if (face.isWanted) {
    db.write(() => wantFace(db, account)).catch((error) => log.debug({ err: error }, 'A face could not be asked for'));
  }
  return face.copy ? urls.path(faceRoute(face.copy)) : undefined;
}

/** A page that shows one needs faces.css. It is decoration, so the name has to stand beside it or label it. */
export function faceHtml(context: Context, someone: Someone, picture = pictureOf(context, someone)): string {
  const { authorName } = someone;
  const tone = [...authorName].reduce((sum, letter) => sum + letter.charCodeAt(0), 0) % TONES;
  return renderView('site/face', { initials: initialsOf(authorName), tone, picture });
}
