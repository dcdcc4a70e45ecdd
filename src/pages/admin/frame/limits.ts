/** A note of the largest size, with every character escaped. */
export const MAX_FORM_BYTES = 8 * 1024 * 1024;
/** Each photo of a note takes three. */
export const MAX_FORM_FIELDS = 5000;

/** The most used tags, which forms offer while the owner types. */
export const MAX_SUGGESTED_TAGS = 500;
