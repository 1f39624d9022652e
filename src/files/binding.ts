// A Workers assets binding, as a plain store of files. It has to do no routing of its own.
import { invalid } from '../config/invalid.ts'
import { placeOf } from './guards.ts'
import { filePathOf } from './names.ts'
import { addressesOf } from './pages.ts'
import type { ByteRange, Files, StoredFile } from './types.ts'

interface Assets {
  fetch(request: Request): Response | Promise<Response>
}

// No site has this file.
const MISSING = '/preroute-4f1c9e0b7a52/missing.html'

function refuse(name: string, mend: string): never {
  return invalid('assets binding', name, mend)
}

const refuseHtmlHandling = (name: string): never =>
  refuse(
    name,
    `it redirects .html files. Set html_handling = "none" under [assets] in wrangler's config, and give your mode to serveFiles as html`,
  )

function assetsOf(name: string, env: unknown): Assets {
  const assets = (env as Record<string, Assets | undefined> | undefined)?.[name]
  return typeof assets?.fetch === 'function'
    ? assets
    : refuse(
        name,
        `env has none. Set binding = "${name}" under [assets] in wrangler's config, and hand env on to app.fetch`,
      )
}

async function ask(assets: Assets, path: string, method: string): Promise<Response> {
  // The binding redirects every other spelling.
  const spelled = path.split('/').map(encodeURIComponent).join('/')
  return assets.fetch(
    new Request(`https://assets.invalid${spelled}`, { method, redirect: 'manual' }),
  )
}

/** The headers of the file, or undefined. Throws if the binding shows that it handles HTML. */
async function headersAt(assets: Assets, name: string, path: string): Promise<Headers | undefined> {
  const { status, headers } = await ask(assets, path, 'HEAD')
  if (status >= 500) throw new Error(`The assets binding ${name} answered ${status} for ${path}`)
  const movedTo = status === 307 && filePathOf(headers.get('location') ?? '')
  const isTidied = movedTo && path.endsWith('.html') && addressesOf(path).includes(movedTo)
  if (isTidied) refuseHtmlHandling(name)
  return status === 200 ? headers : undefined
}

async function checkSettings(assets: Assets, name: string): Promise<void> {
  const [{ status }] = await Promise.all([
    ask(assets, MISSING, 'HEAD'),
    headersAt(assets, name, '/index.html'),
    headersAt(assets, name, '/404.html'),
  ])
  if (status >= 400) return
  refuse(
    name,
    `it answers ${status} for a file that is missing. Take not_found_handling out of wrangler's config and give it to serveFiles as notFound, and keep _redirects outside the assets folder`,
  )
}

export function bindingFiles(name: string): Files {
  // A verdict and not a Promise, which Workers would not let another request await.
  const sound = new WeakSet<Assets>()

  const files: Files = {
    async find(path, { env }): Promise<StoredFile | undefined> {
      const assets = assetsOf(name, env)
      if (!sound.has(assets)) await checkSettings(assets, name)
      sound.add(assets)

      const headers = await headersAt(assets, name, path)
      if (!headers) return undefined
      // Under HTML handling, this could be `a.html` answering for `/a`. Asking for that shows it.
      if (!path.endsWith('.html') && headers.get('content-type')?.startsWith('text/html')) {
        await Promise.all(
          [`${path}.html`, `${path}/index.html`].map((it) => headersAt(assets, name, it)),
        )
      }
      return { etag: headers.get('etag') ?? undefined, read: (range) => read(assets, path, range) }
    },
  }
  placeOf.set(files, name)
  return files
}

async function read(assets: Assets, path: string, range?: ByteRange): Promise<BodyInit> {
  const { status, body } = await ask(assets, path, 'GET')
  if (status !== 200) throw new Error(`The assets binding answered ${status} for ${path}`)
  if (!body) return ''
  // The binding has no ranges.
  return range ? body.pipeThrough(cutTo(range)) : body
}

function cutTo({ start, end }: ByteRange): TransformStream<Uint8Array, Uint8Array> {
  let position = 0
  return new TransformStream({
    transform(chunk, stream): void {
      const part = chunk.subarray(Math.max(0, start - position), end - position)
      if (part.length > 0) stream.enqueue(part)
      position += chunk.length
      if (position >= end) stream.terminate()
    },
  })
}
