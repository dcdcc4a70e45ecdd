import type { FastifyInstance } from 'fastify';
import type { Context } from '../../../base/context.js';
import { field } from '../../../base/http/serving/fields.js';
import { lazyHandlers } from '../../../base/http/serving/lazy.js';

const SOURCE = '/following/:id(^\\d{1,15}$)';

export function followingRoutes(admin: FastifyInstance, context: Context): void {
  const page = lazyHandlers(context, () => import('./page.js'));
  const finding = lazyHandlers(context, () => import('./finding.js'));
  const lists = lazyHandlers(context, () => import('./lists.js'));
  const source = lazyHandlers(context, () => import('./source.js'));
  admin.get('/following', page('showFollowing'));
  // These answer with a page, so they have its address, which can be opened again. Finding fetches, so it is a POST:
  // no link on another site can set it off.
  const forms = new Map([
    ['find', finding('showFound')],
    ['import', lists('importList')],
  ]);
  const follow = finding('followChosen');
  admin.post('/following', (request, reply) => (forms.get(field(request.query, 'do')) ?? follow)(request, reply));
  admin.post('/following/back', finding('followBack'));
  admin.get('/following.opml', lists('downloadList'));
  admin.get('/following.csv', lists('downloadList'));
  admin.post('/following/ask', lists('askListed'));
  admin.get(SOURCE, source('showSource'));
  admin.post(SOURCE, source('saveSource'));
  admin.post(`${SOURCE}/retry`, source('retry'));
  admin.post(`${SOURCE}/noted`, source('forgetMove'));
  admin.get(`${SOURCE}/unfollow`, source('confirmUnfollow'));
  admin.post(`${SOURCE}/unfollow`, source('unfollowSource'));
}
