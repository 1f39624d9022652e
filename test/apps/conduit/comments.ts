import { json, sse } from 'preroute/respond'
import { validate } from 'preroute/validate'
import * as z from 'zod'
import { requireUser } from './auth.ts'
import { fail, inOurShape } from './errors.ts'
import { atSlug, withArticle } from './find-article.ts'
import { type Comment, profileOf } from './store.ts'

const NewComment = z.object({ comment: z.object({ body: z.string().min(1) }) })

const shown = ({ id, body, author }: Comment) => ({ id, body, author: profileOf(author) })

export const comments = atSlug
  .router()
  .use(withArticle)
  .get('/', ({ state: { article } }) =>
    json({ comments: article.comments.map(shown), readers: article.readers.size }),
  )
  .get('/events', (c) =>
    sse(
      c,
      ({ send }) => {
        const { readers } = c.state.article
        const tell = (comment: Comment) => send({ event: 'comment', data: shown(comment) })
        readers.add(tell)
        return () => readers.delete(tell)
      },
      { keepAlive: 100 },
    ),
  )
  .post('/', requireUser, validate({ json: NewComment }, inOurShape), ({ state }) => {
    const comment = {
      ...state.valid.json.comment,
      id: ++state.store.lastCommentId,
      author: state.user,
    }
    state.article.comments.push(comment)
    for (const tell of state.article.readers) tell(comment)
    return json({ comment: shown(comment) }, 201)
  })
  .delete('/:id{[0-9]+}', requireUser, ({ params, state: { article, user } }) => {
    const comment = article.comments.find(({ id }) => id === Number(params.id))
    if (!comment) fail(404, 'No such comment')
    if (comment.author !== user) fail(403, 'Not your comment')
    article.comments = article.comments.filter((it) => it !== comment)
    return new Response(null, { status: 204 })
  })
