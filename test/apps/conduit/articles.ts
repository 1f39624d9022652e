import { href } from 'preroute'
import { html, json } from 'preroute/respond'
import { validate } from 'preroute/validate'
import * as v from 'valibot'
import { requireUser, withViewer } from './auth.ts'
import { comments } from './comments.ts'
import { define } from './define.ts'
import { fail, inOurShape } from './errors.ts'
import { withArticle } from './find-article.ts'
import { type Article, profileOf, type User } from './store.ts'

const Filter = v.object({ tag: v.optional(v.array(v.string()), []) })
const Draft = v.object({
  article: v.object({
    title: v.pipe(v.string(), v.regex(/\w/)),
    body: v.string(),
    tagList: v.optional(v.array(v.string()), []),
  }),
})

const shown = ({ slug, title, body, tagList, author }: Article, viewer?: User) => ({
  slug,
  title,
  body,
  tagList,
  author: profileOf(author, viewer),
})

export const articles = define
  .router()
  .get('/', withViewer, validate({ query: Filter }, inOurShape), ({ state }) => {
    const found = [...state.store.articles.values()].filter(({ tagList }) =>
      state.valid.query.tag.every((tag) => tagList.includes(tag)),
    )
    return json({ articles: found.map((it) => shown(it, state.viewer)) })
  })
  .get('/feed', requireUser, ({ state: { store, user } }) => {
    const found = [...store.articles.values()].filter(({ author }) => user.follows.has(author))
    return json({ articles: found.map((it) => shown(it, user)) })
  })
  .post('/', requireUser, validate({ json: Draft }, inOurShape), ({ state }) => {
    const draft = state.valid.json.article
    const slug = draft.title.toLowerCase().replace(/\W+/g, '-')
    if (state.store.articles.has(slug)) fail(409, 'The title is taken')
    const article: Article = {
      ...draft,
      slug,
      author: state.user,
      comments: [],
      readers: new Set(),
    }
    state.store.articles.set(slug, article)
    return json({ article: shown(article) }, 201, {
      location: href('/api/articles/:slug', { slug }),
    })
  })
  .get('/:slug', withViewer, withArticle, ({ state }) =>
    json({ article: shown(state.article, state.viewer) }),
  )
  .get('/:slug.html', withArticle, ({ state: { article } }) =>
    html(html`<h1>${article.title}</h1><p>${article.body}</p>`),
  )
  .delete('/:slug', requireUser, withArticle, ({ state: { store, article, user } }) => {
    if (article.author !== user) fail(403, 'Not your article')
    store.articles.delete(article.slug)
    return new Response(null, { status: 204 })
  })
  .route('/:slug/comments', comments)
