/** A note of the largest size, with every character escaped. */
export const MAX_FORM_BYTES = 8 * 1024 * 1024;

/** The most used tags, which forms offer while the owner types. */
export const MAX_SUGGESTED_TAGS = 500;
