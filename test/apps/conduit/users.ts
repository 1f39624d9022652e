import { json } from 'preroute/respond'
import { validate } from 'preroute/validate'
import * as z from 'zod'
import { hashOf, requireUser } from './auth.ts'
import { define } from './define.ts'
import { fail, inOurShape } from './errors.ts'
import { store, type User } from './store.ts'

const Login = z.object({ email: z.email(), password: z.string().min(8) })
const Registration = Login.extend({ username: z.string().regex(/^\w+$/) })

const checked = <Shape extends z.ZodType>(user: Shape) =>
  validate({ json: z.object({ user }) }, inOurShape)

const shown = ({ username, email, bio }: User) => ({ username, email, bio })

function signIn(user: User) {
  const token = crypto.randomUUID()
  store.usersByToken.set(token, user)
  return { user: { ...shown(user), token } }
}

export const users = define
  .router()
  .post('/', checked(Registration), async ({ state }) => {
    const { username, email, password } = state.valid.json.user
    const passwordHash = await hashOf(password, email)
    if (state.store.users.has(username)) fail(409, 'The name is taken')
    const user = { username, email, passwordHash, bio: '', follows: new Set<User>() }
    state.store.users.set(username, user)
    return json(signIn(user), 201)
  })
  .post('/login', checked(Login), async ({ state }) => {
    const { email, password } = state.valid.json.user
    const hash = await hashOf(password, email)
    const user = [...state.store.users.values()].find((it) => it.passwordHash === hash)
    return json(signIn(user ?? fail(403, 'Wrong email or password')))
  })

export const currentUser = define
  .assuming(requireUser)
  .router()
  .get('/', (c) => json({ user: shown(c.state.user) }))
  .put('/', checked(z.object({ bio: z.string() })), ({ state }) =>
    json({ user: shown(Object.assign(state.user, state.valid.json.user)) }),
  )
