const MB = 1024 * 1024;

/** An archive past one of these is refused whole, before anything is imported. */
export const MAX_ENTRIES = 500_000;
export const MAX_FOLDER_DEPTH = 32;
export const MAX_ENTRY_BYTES = 8 * 1024 * MB;
export const MAX_UNPACKED_BYTES = 100 * 1024 * MB;
export const MAX_POSTS = 1_000_000;

/** A file or post past one of these is reported, and the rest come in. */
export const MAX_DOCUMENT_BYTES = 2 * 1024 * MB;
/** For Ghost's and Bluesky's files, which are held in memory. */
export const MAX_WHOLE_BYTES = 500 * MB;
export const MAX_POST_BYTES = 16 * MB;
export const MAX_FRONT_MATTER_BYTES = 256 * 1024;
export const MAX_NESTING = 64;

export const FETCH_TIMEOUT_MS = 60_000;
export const MAX_UPLOAD_BYTES = 20 * 1024 * MB;
/** How many failures, and how many warnings, a summary lists. All are counted. */
export const MAX_LISTED = 1000;
