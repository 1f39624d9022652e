// An API in the style of RealWorld's Conduit, in several modules and without a cast.
import { requestId } from 'hono/request-id'
import { HttpError } from 'preroute'
import { bodyLimit } from 'preroute/body-limit'
import { cors } from 'preroute/cors'
import { fromHono } from 'preroute/hono'
import { articles } from './articles.ts'
import { requireUser } from './auth.ts'
import { root, withStore } from './define.ts'
import { errorAnswer, fail } from './errors.ts'
import { profiles } from './profiles.ts'
import { currentUser, users } from './users.ts'

const app = root
  .router()
  .use(fromHono(requestId()), withStore)
  .use('/api/*', cors({ origin: '*' }), bodyLimit({ maxBytes: 10_000 }))
  .use('/api/user/*', requireUser)
  .notFound(() => fail(404, 'No such endpoint'))
  .methodNotAllowed((_, allowed) =>
    errorAnswer(new HttpError(405, 'Wrong method', { headers: { allow: allowed.join(', ') } })),
  )
  .onError(errorAnswer)

app
  .group('/api')
  .route('/users', users)
  .route('/user', currentUser)
  .route('/profiles/:username', profiles)
  .route('/articles', articles)

export default app
