/** A form or JSON body, or the text parts of a multipart one. Escaping can triple a note's megabyte of text. */
export const MAX_BODY_BYTES = 4 * 1024 * 1024;
/** Form fields, or parts. */
export const MAX_FIELDS = 1000;
export const MAX_FILES = 100;
/** Levels of JSON, or of brackets in the name of a field. */
export const MAX_NESTING = 32;
/** The disk space that one worker lends to uploads whose token has not arrived yet. */
export const MAX_UNVERIFIED_BYTES = 200 * 1024 * 1024;
export const DEFAULT_PAGE_SIZE = 20;
export const MAX_PAGE_SIZE = 100;
