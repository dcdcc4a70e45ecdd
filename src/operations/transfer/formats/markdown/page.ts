import type { ReadDate } from '../../../../core/notes/dates.js';
import type { Fields } from './fields.js';
import type { Location } from './location.js';

/** What a Markdown file's front matter and place say, before its body is looked at. */
export interface Page {
  fields: Fields;
  /** Without what its folder hands down. */
  own: Fields;
  /** The names in its own front matter. */
  names: string[];
  isPage: boolean;
  location: Location;
  date?: ReadDate;
  /** Where it was served: percent-encoded, with the site's base path. Empty if that cannot be told. */
  path: string;
}
