import { isDeepStrictEqual } from 'node:util';
import type { Context } from '../../../base/context.js';
import { asRefusal, InvalidInput, UserError } from '../../../base/errors.js';
import { unindexNote } from '../listing/indexing.js';
import type { Note } from '../note.js';
import { type Properties, type Value, valuesOf } from '../properties.js';
import { type Content, renderContentSafely } from '../rendering/content.js';
import { type Rendered, renderNote } from '../rendering/render.js';
import { findImported, findNote, findNoteByGuid, removeNote, replaceNote } from '../store.js';
import { stateOf } from '../visibility.js';
import { addNote, type NewNote, type Origin, refreshIndexes, reviseNote, storeChange } from './changes.js';
import { dateProperty, deriveNote } from './derive.js';
import { validateNote } from './validate.js';
import { vetNote } from './vetting.js';

const IMPORT_WAIT_MS = 60_000;

export interface Edit {
  /** Returns the new properties, or throws to refuse. It may be called again if another edit gets in first. */
  properties(current: Note): Properties;
  slug?: string;
  /** The version that the author saw. If the note has moved on, the edit fails with `EditConflict`. */
  version?: number;
}

interface Edited {
  before: Note;
  type: string;
  properties: Properties;
}

export class EditConflict extends UserError {
  readonly statusCode = 409;

  constructor(readonly current: Note) {
    super('This note was changed elsewhere in the meantime.');
  }
}

export function createNote(context: Context, input: NewNote): Promise<Note> {
  return context.stopwatch.timeAsync('note', 'create', async () => {
    const content = await checkAndRender(input);
    await vetNote(context, input.properties, content);
    return context.db.write(
      () => (input.guid && findNoteByGuid(context.db, input.guid)) || addNote(context, input, content),
    );
  });
}

/**
 * Adds notes in their order, in one transaction. Resolves to each one's fate: the note, why it was refused, or
 * undefined if it is already here.
 */
export async function importNotes(
  context: Context,
  inputs: (NewNote & { origin: Origin })[],
): Promise<(Note | InvalidInput | undefined)[]> {
  const { db } = context;
  const steps = await Promise.all(
    inputs.map(async ({ origin, ...input }) => {
      const content = await checkAndRender(input).catch(asRefusal);
      if (content instanceof InvalidInput) return () => content;
      return () => (findImported(db, origin.key, origin.guid) ? undefined : addNote(context, input, content, origin));
    }),
  );
  try {
    // A write for each would cost a savepoint for each, and every savepoint flushes the search index.
    return await db.write(() => steps.map((step) => step()), IMPORT_WAIT_MS);
  } catch (error) {
    if (!(error instanceof InvalidInput)) throw error;
    return Promise.all(
      steps.map((step) => db.write<Note | InvalidInput | undefined>(step, IMPORT_WAIT_MS).catch(asRefusal)),
    );
  }
}

/** Checks and renders a note as `createNote` would, and stores nothing. */
export async function previewNote(context: Context, input: NewNote): Promise<Rendered & Pick<Note, 'state'>> {
  const { type = 'h-entry', properties } = input;
  const content = await checkAndRender(input);
  dateProperty(context, properties, 'updated');
  return deriveNote(context, { type, properties, content, deletedAt: null }, Date.now());
}

export function updateNote(context: Context, id: number, edit: Edit): Promise<Note> {
  const plan = (): Edited => {
    const edited = applyEdit(context, id, edit);
    validateNote(edited.type, edited.properties);
    return edited;
  };
  return context.stopwatch.timeAsync('note', 'update', () =>
    writeRendered(context, plan, ({ before, properties }, content) =>
      reviseNote(context, before, properties, content, edit.slug),
    ),
  );
}

/**
 * Records what the site itself has learnt about a note, such as the address of a copy. That is no edit: it makes no
 * version, tells nobody and leaves an open editor valid. `properties` must leave the content alone.
 */
export function amendNote(context: Context, id: number, properties: Edit['properties']): Promise<void> {
  const plan = (): Edited | undefined => findNote(context.db, id) && applyEdit(context, id, { properties });
  return writeRendered(context, plan, (edited, content) => {
    if (!edited || isDeepStrictEqual(edited.properties, edited.before.properties)) return;
    const { before, type, properties: amended } = edited;
    const after = { ...before, ...renderNote(context, type, amended, content), properties: amended };
    replaceNote(context.db, after);
    refreshIndexes(context, { before, after });
  });
}

/** Moves a note to the trash, from where `undeleteNote` brings it back whole. */
export function deleteNote(context: Context, id: number): Promise<Note> {
  return changeState(context, 'delete', id, (note) => note.deletedAt ?? Date.now());
}

export function undeleteNote(context: Context, id: number): Promise<Note> {
  return changeState(context, 'undelete', id, () => null);
}

/** Publishes a scheduled note whose time has come. Several workers may try at once; the first one does it. */
export function releaseNote(context: Context, id: number): Promise<Note> {
  return changeState(context, 'release', id, (note) => note.deletedAt);
}

/** Removes a note in the trash for good, with its earlier versions. */
export function purgeNote(context: Context, id: number): Promise<void> {
  const { db } = context;
  return db.write(() => {
    const note = requireNote(context, id);
    if (note.state !== 'deleted') throw new InvalidInput('url', 'Only a note in the trash can be removed for good.');
    unindexNote(db, note);
    removeNote(db, id);
  });
}

function requireNote({ db }: Context, id: number): Note {
  const note = findNote(db, id);
  if (!note) throw new InvalidInput('url', 'There is no such note.');
  return note;
}

async function checkAndRender({ type = 'h-entry', properties }: NewNote): Promise<Content> {
  validateNote(type, properties);
  return renderContentSafely(valuesOf(properties, 'content'));
}

function applyEdit(context: Context, id: number, edit: Edit): Edited {
  const before = requireNote(context, id);
  if (edit.version !== undefined && edit.version !== before.version) throw new EditConflict(before);
  const properties = edit.properties({ ...before, properties: structuredClone(before.properties) });
  return { before, type: before.type, properties };
}

/** Renders outside the lock, and plans again inside it. All is repeated if the content changed in between. */
async function writeRendered<Plan extends Edited | undefined, Result>(
  context: Context,
  plan: () => Plan,
  write: (planned: Plan, content: Content) => Result,
): Promise<Result> {
  const sourceOf = (planned: Plan): Value[] => valuesOf(planned?.properties ?? {}, 'content');
  for (;;) {
    const edited = plan();
    const source = sourceOf(edited);
    const content = await renderContentSafely(source);
    if (edited) await vetNote(context, edited.properties, content, edited.before);
    const done = await context.db.write(() => {
      const planned = plan();
      return isDeepStrictEqual(sourceOf(planned), source) && { result: write(planned, content) };
    });
    if (done) return done.result;
  }
}

function changeState(
  context: Context,
  verb: string,
  id: number,
  deletion: (note: Note) => number | null,
): Promise<Note> {
  const change = (): Note => {
    const before = requireNote(context, id);
    const deletedAt = deletion(before);
    const after = { ...before, deletedAt, state: stateOf({ ...before, deletedAt }, Date.now()) };
    if (after.state === before.state) return before;
    return storeChange(context, { before, after, imported: verb === 'release' && before.importKey !== null });
  };
  return context.stopwatch.timeAsync('note', verb, () => context.db.write(change));
}
