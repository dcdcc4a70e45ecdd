/** The file that marks an export and holds the site's settings. It is written last. */
export const MANIFEST = 'starpunk.json';
export const EXPORT_VERSION = 1;
