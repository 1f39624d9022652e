// Reads the links and the title of an HTML file. The file is parsed in pieces, and no tree is built.
import { closeSync, openSync, readSync } from 'node:fs'
import { type Handler, Parser } from 'htmlparser2'
import { detectUtf16 } from '../../../formats/reading/rule-file.ts'
import { CommandError } from '../../errors.ts'
import { runFileOperation } from '../../paths.ts'

export const isHtmlFile = (path: string): boolean => /\.x?html?$/i.test(path)

/** The attributes that hold a URL which a browser requests with GET. */
const URL_ATTRIBUTES = new Map([
  ['a', ['href']],
  ['area', ['href']],
  ['link', ['href']],
  ['img', ['src']],
  ['script', ['src']],
  ['iframe', ['src']],
  ['frame', ['src']],
  ['embed', ['src']],
  ['source', ['src']],
  ['track', ['src']],
  ['audio', ['src']],
  ['video', ['src', 'poster']],
  ['object', ['data']],
  ['use', ['href', 'xlink:href']],
])

/** These links name a server, and not a file on it. */
const CONNECTION_HINT = /\b(?:preconnect|dns-prefetch)\b/i

/** Captures each URL of a `srcset`. A URL may hold commas, but does not end in one. */
const SRCSET_URL = /([^\s,](?:\S*[^\s,])?)(?:,+(?=\s|$)|\s[^,]*|$)/g

/** Captures the URL in the `content` of a refresh, such as `0; url=/new`. */
const REFRESH_URL = /^\s*[\d.]+\s*[;,]\s*(?:url\s*=\s*)?['"]?([^'"]+)/i

const DECLARED_CHARSET = /<meta\s[^>]*charset\s*=\s*["']?([\w-]+)/i

/** The pieces are small, so that reading a page's head parses little of its body. */
const buffer = new Uint8Array(2048)

export interface PageLinks {
  /** Each URL once, as it is written. */
  links: Set<string>
  /** The `href` of the page's `<base>`. */
  base: string | undefined
}

export function readLinks(file: string): PageLinks {
  const found: PageLinks = { links: new Set(), base: undefined }
  parseFile(file, {
    onopentag(name, attributes) {
      if (name === 'base') found.base ??= attributes.href
      if (name === 'link' && CONNECTION_HINT.test(attributes.rel ?? '')) return
      const urls = [
        ...(URL_ATTRIBUTES.get(name) ?? []).map((attribute) => attributes[attribute]),
        ...Array.from(attributes.srcset?.matchAll(SRCSET_URL) ?? [], (match) => match[1]),
        refreshTarget(name, attributes),
      ]
      for (const url of urls) if (url) found.links.add(url.trim())
    },
  })
  return found
}

export interface PageHead {
  title: string
  /** Whether the page only sends the browser on, as the aliases of Hugo and Jekyll do. */
  isRedirect: boolean
}

const MAX_TITLE_LENGTH = 200

/** Reads a page up to its body. A title is only a hint, so an unreadable file gives an empty one. */
export function readHead(file: string): PageHead {
  let [title, isRedirect, isInTitle, isDone] = ['', false, false, false]
  const handler: Partial<Handler> = {
    onopentag(name, attributes) {
      isDone ||= name === 'body' || name === 'svg'
      isInTitle = name === 'title' && !isDone
      isRedirect ||= !isDone && refreshTarget(name, attributes) !== undefined
    },
    ontext(text) {
      if (isInTitle && title.length < MAX_TITLE_LENGTH) title += text
    },
    onclosetag(name) {
      isInTitle = false
      // A refresh in `<noscript>` is for the few visitors without scripts.
      if (name === 'noscript' && !isDone) isRedirect = false
    },
  }
  try {
    parseFile(file, handler, () => isDone)
  } catch (error) {
    if (!(error instanceof CommandError)) throw error
  }
  // Splitting and joining makes a copy. A slice would keep the page's whole text in memory.
  return { title: [...title.slice(0, MAX_TITLE_LENGTH)].join(''), isRedirect }
}

function refreshTarget(name: string, attributes: Record<string, string>): string | undefined {
  if (name !== 'meta' || attributes['http-equiv']?.toLowerCase() !== 'refresh') return undefined
  return REFRESH_URL.exec(attributes.content ?? '')?.[1]
}

function parseFile(file: string, handler: Partial<Handler>, isDone = (): boolean => false): void {
  const parser = new Parser(handler)
  const descriptor = runFileOperation('read', file, () => openSync(file, 'r'))
  try {
    let decoder: TextDecoder | undefined
    while (!isDone()) {
      const bytes = buffer.subarray(0, readSync(descriptor, buffer))
      if (bytes.length === 0) break
      decoder ??= createDecoder(bytes)
      parser.write(decoder.decode(bytes, { stream: true }))
    }
    parser.end()
  } finally {
    closeSync(descriptor)
  }
}

/** As in a browser, a page declares its encoding within its first 1,024 bytes. */
function createDecoder(head: Uint8Array): TextDecoder {
  const declared = DECLARED_CHARSET.exec(new TextDecoder().decode(head.subarray(0, 1024)))?.[1]
  try {
    return new TextDecoder(detectUtf16(head) ?? declared?.replace(/^utf-16.*/i, 'utf-8') ?? 'utf-8')
  } catch {
    return new TextDecoder()
  }
}
