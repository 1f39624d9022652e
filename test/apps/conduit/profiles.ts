import { json } from 'preroute/respond'
import { requireUser, withViewer } from './auth.ts'
import { define } from './define.ts'
import { fail } from './errors.ts'
import { profileOf } from './store.ts'

const here = define.assuming('/:username')

const withPerson = here.state(({ state, params }) => ({
  person: state.store.users.get(params.username) ?? fail(404, 'No such user'),
}))

const follow = here
  .assuming(requireUser)
  .assuming(withPerson)
  .handler(({ method, state: { user, person } }) => {
    if (method === 'POST') user.follows.add(person)
    else user.follows.delete(person)
    return json({ profile: profileOf(person, user) })
  })

export const profiles = here
  .router()
  .use(withPerson)
  .get('/', withViewer, ({ state }) => json({ profile: profileOf(state.person, state.viewer) }))
  .on(['POST', 'DELETE'], '/follow', requireUser, follow)
