import { randomUUID } from 'node:crypto';
import { DateTime, IANAZone } from 'luxon';
import { field, fields } from '../../../base/http/serving/fields.js';
import { oneLine, printable } from '../../../base/text.js';
import { commentsChoice } from '../../../core/comments/choice.js';
import {
  firstText,
  isObject,
  isSwitchedOn,
  type Properties,
  textOf,
  urlOf,
  valuesOf,
} from '../../../core/notes/properties.js';
import { visibilityOf } from '../../../core/notes/visibility.js';
import { namedTargets } from '../../../protocols/syndication/targets.js';
import { attachmentsIn, attachmentsOf, type FormAttachment, withoutRemoved } from './attachments.js';
import { tagsText } from './tags.js';

export const RESPONSES = {
  'in-reply-to': 'Reply to',
  'like-of': 'Like',
  'repost-of': 'Repost',
  'bookmark-of': 'Bookmark',
};

/**
 * What the editor shows of a note. Each value is in the shape in which a browser sends it back, so a field that
 * equals the note's own was not touched.
 */
export interface NoteForm {
  content: string;
  name: string;
  category: string;
  warning: string;
  /** A key of `RESPONSES`, and the address that it applies to. */
  response: string;
  target: string;
  visibility: string;
  slug: string;
  /** A local time to the minute, in `zone`. */
  published: string;
  zone: string;
  attachments: FormAttachment[];
  isPage: boolean;
  isPinned: boolean;
  comments: string;
  /** The uids of the accounts that get a copy, sorted. */
  copies: string[];
  /** The version that is being edited. 0 for a new note. */
  version: number;
  /** Tells this form from every other. */
  key: string;
}

type TextField = { [Name in keyof NoteForm]: NoteForm[Name] extends string ? Name : never }[keyof NoteForm];

interface Source {
  properties: Properties;
  slug?: string;
  version?: number;
}

function multiLine(text: string): string {
  return printable(text).replace(/\r\n?/g, '\n');
}

/** The markup, if the note came from an app that writes HTML. */
export function htmlContent(properties: Properties): string | undefined {
  const [content] = valuesOf(properties, 'content');
  return isObject(content) && typeof content.html === 'string' ? content.html : undefined;
}

export function formOf({ properties, slug = '', version = 0 }: Source, zone: string): NoteForm {
  const targetOf = (name: string): string => oneLine(urlOf(valuesOf(properties, name)[0]));
  const response = Object.keys(RESPONSES).find(targetOf) ?? 'in-reply-to';
  const published = DateTime.fromISO(firstText(properties, 'published'), { zone });
  return {
    content: multiLine(htmlContent(properties) ?? textOf(valuesOf(properties, 'content')[0])),
    name: oneLine(firstText(properties, 'name')),
    category: tagsText(properties),
    warning: oneLine(firstText(properties, 'content-warning')),
    response,
    target: targetOf(response),
    visibility: visibilityOf(properties),
    slug,
    published: published.toISO()?.slice(0, 16) ?? '',
    zone,
    attachments: attachmentsOf(properties),
    isPage: valuesOf(properties, 'mp-channel').includes('pages'),
    isPinned: isSwitchedOn(properties, 'pinned'),
    comments: commentsChoice(properties),
    copies: namedTargets(properties).sort(),
    version,
    key: randomUUID(),
  };
}

/** The form that a browser sent. A field that is missing keeps its value from `shown`. */
export function readForm(body: unknown, shown: NoteForm): NoteForm {
  const line = (name: TextField): string => oneLine(fields(body, name)[0] ?? shown[name]);
  // A browser leaves out a box that is not ticked, so the form also sends an empty value under each box's name.
  const ticked = (name: string): string[] | undefined =>
    fields(body, name).length > 0 ? fields(body, name).filter(Boolean) : undefined;
  return {
    content: withoutRemoved(multiLine(fields(body, 'content')[0] ?? shown.content), body),
    name: line('name'),
    category: line('category'),
    warning: line('warning'),
    response: Object.hasOwn(RESPONSES, line('response')) ? line('response') : shown.response,
    target: line('target'),
    visibility: line('visibility'),
    slug: line('slug'),
    published: line('published'),
    zone: IANAZone.isValidZone(line('zone')) ? line('zone') : shown.zone,
    attachments: attachmentsIn(body),
    isPage: ticked('page')?.includes('1') ?? shown.isPage,
    isPinned: ticked('pinned')?.includes('1') ?? shown.isPinned,
    comments: commentsChoice({ comments: [line('comments')] }),
    copies: [...new Set(ticked('copy') ?? shown.copies)].sort(),
    version: Number(field(body, 'version')) || 0,
    key: line('key').slice(0, 36),
  };
}
