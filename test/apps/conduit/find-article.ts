import { define } from './define.ts'
import { fail } from './errors.ts'

export const atSlug = define.assuming('/:slug')

export const withArticle = atSlug.state(({ state, params }) => ({
  article: state.store.articles.get(params.slug) ?? fail(404, 'No such article'),
}))
