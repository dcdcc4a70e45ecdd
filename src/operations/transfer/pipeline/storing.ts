import type { Context } from '../../../base/context.js';
import type { Report } from '../report.js';
import type { LinksBetweenPosts } from './between-posts.js';
import type { MediaImport } from './media.js';
import type { Stage } from './stage.js';

/** What the steps that store an import's posts share. */
export interface Storing {
  context: Context;
  report: Report;
  stage: Stage;
  media: MediaImport;
  between: LinksBetweenPosts;
  asDrafts?: boolean;
  onPost(): void;
}
