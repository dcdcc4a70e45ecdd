import type { Context } from '../../base/context.js';
import { field } from '../../base/http/serving/fields.js';
import type { Page } from '../../base/http/serving/representation.js';
import { oneLine } from '../../base/text.js';
import { MAX_QUERY_LENGTH, MAX_RANKED, searchNotes } from '../../core/notes/listing/search.js';
import { readSiteSettings } from '../../core/settings/store.js';
import { wordsIn } from '../../core/words/words.js';
import { entryView } from './entry.js';
import { sitePage } from './layout.js';
import { asFound } from './reply-context.js';
import { highlight, passageOf } from './search-excerpt.js';
import { PAGE_SIZE } from './timeline.js';

export function searchPage(context: Context, parameters: unknown): Page {
  const { db, urls, stopwatch } = context;
  const site = readSiteSettings(db);
  const query = oneLine(field(parameters, 'q').slice(0, MAX_QUERY_LENGTH));
  const page = Number(/^[1-9]\d{0,3}$/.exec(field(parameters, 'page'))?.[0] ?? 1);
  const { notes, total } = stopwatch.time('search', 'public', () =>
    searchNotes(db, query, (page - 1) * PAGE_SIZE, PAGE_SIZE),
  );
  const pathOf = (number: number): string =>
    urls.path(`/search?${new URLSearchParams({ q: query, page: String(number) })}`);
  const results = notes.map((note) => ({
    ...entryView(urls, site, note, 'list'),
    titleHtml: note.title && highlight(note.title, query),
    // What is behind a content warning stays behind it.
    passageHtml: highlight(note.warning ?? passageOf(asFound(context, note), query), query),
  }));
  const data = {
    query,
    results,
    total,
    isCapped: total >= MAX_RANKED,
    previous: page > 1 && pathOf(page - 1),
    next: page * PAGE_SIZE < total && pathOf(page + 1),
  };
  const title = wordsIn(site.language).text(query ? 'searchFor' : 'search', { query });
  return sitePage(context, site, 'search', { title, section: 'search' }, data);
}
