import { bearerAuth } from 'preroute/auth'
import { define } from './define.ts'
import { inOurShape } from './errors.ts'

export const requireUser = define.middleware(
  bearerAuth({
    scheme: 'Token',
    verify: (token, c) => c.state.store.usersByToken.get(token),
    ...inOurShape,
  }),
)

export const withViewer = define.state((c) => {
  const token = c.request.headers.get('authorization')?.replace(/^Token /, '')
  return { viewer: c.state.store.usersByToken.get(token ?? '') }
})

export async function hashOf(password: string, salt: string): Promise<string> {
  const bytes = new TextEncoder()
  const key = await crypto.subtle.importKey('raw', bytes.encode(password), 'PBKDF2', false, [
    'deriveBits',
  ])
  const settings = {
    name: 'PBKDF2',
    hash: 'SHA-256',
    salt: bytes.encode(salt),
    iterations: 100_000,
  }
  return new Uint8Array(await crypto.subtle.deriveBits(settings, key, 256)).join()
}
