import { csvCell } from '../../../base/csv.js';
import { escapeHtml } from '../../../base/text.js';
import { nameOfSource, type Source } from '../../../core/following/source.js';

function outline(source: Source): string {
  const name = nameOfSource(source);
  const attributes = Object.entries({ text: name, title: name, xmlUrl: source.address, htmlUrl: source.page });
  const written = attributes.filter(([, value]) => value).map(([key, value]) => `${key}="${escapeHtml(value)}"`);
  return `<outline type="rss" ${written.join(' ')}/>`;
}

/** Folders are one deep, as in most readers, so one that was nested is called `News/Local`. */
function writeOpml(feeds: Source[]): string {
  const body = [...new Set(feeds.map(({ folder }) => folder))].flatMap((folder) => {
    const outlines = feeds.filter((feed) => feed.folder === folder).map(outline);
    const name = escapeHtml(folder);
    const inside = outlines.map((line) => `  ${line}`);
    return folder ? [`<outline text="${name}" title="${name}">`, ...inside, '</outline>'] : outlines;
  });
  return `<?xml version="1.0" encoding="UTF-8"?>
<opml version="2.0">
  <head><title>Following</title></head>
  <body>
${body.map((line) => `    ${line}\n`).join('')}  </body>
</opml>
`;
}

/** Exactly Mastodon's columns, and no quotation marks that are not needed: some servers only split at commas. */
function writeCsv(accounts: Source[]): string {
  const rows = accounts.map(({ handle, address, hidesBoosts }) => {
    const account = handle.slice(1) || address;
    return `${/^\w[\w.@:/-]*$/.test(account) ? account : csvCell(account)},${!hidesBoosts},false,\n`;
  });
  return `Account address,Show boosts,Notify on new posts,Languages\n${rows.join('')}`;
}

/** The lists for other programs. `write` takes the sources of `kind`. */
export const LIST_FILES = [
  { name: 'following.opml', kind: 'feed', type: 'text/x-opml', write: writeOpml },
  { name: 'following.csv', kind: 'account', type: 'text/csv', write: writeCsv },
] as const;
