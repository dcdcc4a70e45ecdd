import type { Db } from '../../../base/db/db.js';
import { cardTitles } from '../../cards/markup.js';
import { readTimeZone } from '../../settings/store.js';
import { monthBounds, monthOf } from '../dates.js';
import { linkedAddresses } from '../links.js';
import type { Note } from '../note.js';
import { tagKey } from '../tags.js';
import { IN_TIMELINE, isInTimeline, LISTED } from '../visibility.js';
import { signedNames } from './signed-names.js';
import { indexedText, tagToken, wordsOf } from './words.js';

function countInMonth(db: Db, note: Note, step: 1 | -1): void {
  if (!isInTimeline(note)) return;
  const month = monthOf(note.publishedAt, readTimeZone(db));
  db.run('INSERT INTO months VALUES (?, ?) ON CONFLICT DO UPDATE SET listed = listed + excluded.listed', month, step);
  if (step < 0) db.run('DELETE FROM months WHERE month = ? AND listed <= 0', month);
}

function columnOf(prose: string[], addresses: string[] = []): string {
  const text = prose.join(' ');
  return indexedText([...wordsOf([text, ...addresses].join(' ')), ...signedNames(text).map(({ token }) => token)]);
}

/** Adds a note to the search index, the tags and the archive, as far as its state allows. */
export function indexNote(db: Db, note: Note): void {
  const named = columnOf([note.title ?? '', ...note.tags]);
  const heading = [named, ...note.tags.map(tagKey).map(tagToken)].join(' ');
  const body = columnOf([note.text, ...cardTitles(note.html)], linkedAddresses(note.html));
  db.run('INSERT INTO note_search (rowid, title, body) VALUES (?, ?, ?)', note.id, heading, body);
  if (note.state === 'deleted') return;
  const listed = Number(isInTimeline(note));
  for (const name of note.tags) {
    const tag = tagKey(name);
    // For going back to 1.0.0, whose keys were only in lower case.
    const former = name.toLowerCase().normalize('NFC');
    const sql = 'INSERT OR IGNORE INTO note_tags VALUES (?, ?, ?, ?, ?)';
    if (db.run(sql, note.id, tag, listed, note.publishedAt, former === tag ? null : former).changes === 0) continue;
    // Readers see a tag as its first public note spelled it.
    db.run(
      `INSERT INTO tags VALUES (?, ?, ?, 1) ON CONFLICT DO UPDATE
       SET name = iif(listed = 0, excluded.name, name), listed = listed + excluded.listed, total = total + 1`,
      tag,
      name,
      listed,
    );
  }
  countInMonth(db, note, 1);
}

export function unindexNote(db: Db, note: Note): void {
  db.run('DELETE FROM note_search WHERE rowid = ?', note.id);
  const sql = 'DELETE FROM note_tags WHERE note_id = ? RETURNING tag, listed';
  for (const { tag, listed } of db.all<{ tag: string; listed: number }>(sql, note.id)) {
    db.run('UPDATE tags SET listed = listed - ?, total = total - 1 WHERE tag = ?', listed, tag);
    db.run('DELETE FROM tags WHERE tag = ? AND total <= 0', tag);
  }
  countInMonth(db, note, -1);
}

/** Months begin in the site's time zone, so they are counted anew when it changes. */
export function recountMonths(db: Db): void {
  const zone = readTimeZone(db);
  const firstFrom = (time: number): number | undefined =>
    db.get<{ time: number }>(
      `SELECT published_at AS time FROM notes WHERE ${IN_TIMELINE} AND published_at >= ? ORDER BY published_at LIMIT 1`,
      time,
    )?.time;
  db.run('DELETE FROM months');
  for (let time = firstFrom(Number.MIN_SAFE_INTEGER); time !== undefined; ) {
    const month = monthOf(time, zone);
    const { until } = monthBounds(month, zone);
    // As a difference, both counts come from an index alone.
    const count = `SELECT count(*) FROM notes WHERE ${LISTED} AND published_at >= :time AND published_at < :until`;
    db.run(`INSERT INTO months SELECT :month, (${count}) - (${count} AND post_type = 'page')`, { month, time, until });
    time = firstFrom(until);
  }
}
