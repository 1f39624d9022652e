// mod_mime, and the core's directives on types: what a file's extensions say about its type, its
// charset, its encoding and its language, and whether it is a script.
import { typeByExtension } from '../../../files/send.ts'
import { rejectRule } from '../../reading/invalid-rule.ts'
import { resolveFastCgi, type Upstream } from '../../upstreams/index.ts'
import { isPhpFile } from '../../web-server/site-files.ts'
import type { Context, DirectiveParser, Directives } from '../config/context.ts'
import { settingOf } from '../config/section.ts'
import type { ExtensionSettings, FileHandler } from '../config/settings.ts'
import { toHeaderValue } from '../request/inserted-text.ts'
import { baseName } from '../request/paths.ts'
import type { ApacheRequest } from '../request/request.ts'
import { takeWords } from '../syntax/words.ts'

const SCRIPT = /php|cgi|perl-script|python|wsgi/i

export function parseHandler(name: string, { load }: Context): FileHandler {
  if (/^proxy:/i.test(name)) return resolveFastCgi(load.upstreams, name.slice(6))
  if (SCRIPT.test(name)) return load.site.php
  if (/^(?:server-|balancer-manager|type-map|send-as-is|imap-file|ldap-status)/i.test(name)) {
    rejectRule(
      `the handler ${name} does not run here: remove it, and build or route those pages yourself`,
    )
  }
  // Apache sends the file for a handler that it does not know. Drupal's files rely on that.
  return ''
}

function setForExtensions(
  { section }: Context,
  names: string[],
  settings: ExtensionSettings,
): void {
  section.extensions ??= new Map()
  for (const name of names) {
    const extension = name.toLowerCase().replace(/^\./, '')
    section.extensions.set(extension, { ...section.extensions.get(extension), ...settings })
  }
}

const add =
  (key: keyof ExtensionSettings): DirectiveParser =>
  (args, context, { text }) => {
    const [value, ...names] = takeWords(args, 2, Infinity, `${text.split(/\s/, 1)[0]} value .ext`)
    const setting =
      key === 'handler' ? parseHandler(value, context) : toHeaderValue(value).toLowerCase()
    setForExtensions(context, names, { [key]: setting })
  }

const remove =
  (key: keyof ExtensionSettings): DirectiveParser =>
  (args, context) =>
    setForExtensions(context, takeWords(args, 1, Infinity, 'RemoveType .ext'), { [key]: '' })

export const MIME_DIRECTIVES: Directives = {
  addtype: add('type'),
  addcharset: add('charset'),
  addencoding: add('encoding'),
  addlanguage: add('language'),
  addhandler: add('handler'),
  removetype: remove('type'),
  removecharset: remove('charset'),
  removeencoding: remove('encoding'),
  removelanguage: remove('language'),
  removehandler: remove('handler'),
  defaultlanguage(args, { section }) {
    section.defaultLanguage = toHeaderValue(takeWords(args, 1, 1, 'DefaultLanguage en')[0])
  },
  forcetype(args, { section }) {
    const type = toHeaderValue(takeWords(args, 1, 1, 'ForceType text/html')[0]).toLowerCase()
    section.forcedType = type === 'none' ? '' : type
  },
  sethandler(args, context) {
    context.section.forcedHandler = parseHandler(
      takeWords(args, 1, 1, 'SetHandler name')[0],
      context,
    )
  },
  adddefaultcharset(args, { section }) {
    const [charset] = takeWords(args, 1, 1, 'AddDefaultCharset utf-8')
    section.defaultCharset = toHeaderValue(charset)
      .replace(/^off$/i, '')
      .replace(/^on$/i, 'iso-8859-1')
  },
}

/** Returns a setting for each extension of the name that has one. `a.html.gz` has two extensions. */
export function byExtension<Key extends keyof ExtensionSettings>(
  r: ApacheRequest,
  key: Key,
  filename: string = r.filename,
): NonNullable<ExtensionSettings[Key]>[] {
  if (key !== 'type' && !settingOf(r, 'extensions')) return []
  const extensions = baseName(filename).toLowerCase().split('.').slice(1)
  return extensions.flatMap((extension) => {
    const section = r.sections.findLast((it) => it.extensions?.get(extension)?.[key] !== undefined)
    if (section) return section.extensions?.get(extension)?.[key] || []
    return (key === 'type' && typeByExtension(`.${extension}`)) || []
  }) as NonNullable<ExtensionSettings[Key]>[]
}

export const contentTypeOf = (r: ApacheRequest): string | undefined =>
  r.forcedType || settingOf(r, 'forcedType') || byExtension(r, 'type').at(-1)

/** Whether the config has a say in the type. If not, the type from `serveFiles` stands. */
const setsType = (r: ApacheRequest): boolean =>
  Boolean(r.forcedType || settingOf(r, 'forcedType') || settingOf(r, 'extensions'))

/** Returns the upstream that has to run the file, or undefined if the file is no script. */
export function scriptUpstreamOf(r: ApacheRequest): Upstream | undefined {
  const forced = r.forcedHandler ?? settingOf(r, 'forcedHandler')
  const handler = forced || byExtension(r, 'handler').at(-1)
  if (handler) return handler
  if (setsType(r) && /^application\/x-httpd-|^x-mapp-php/.test(contentTypeOf(r) ?? ''))
    return r.site.php
  // A folder that turns its handler off, as for uploads, must not have its PHP files run.
  return forced === undefined && isPhpFile(r.filename) && /\.ph\w+$/i.test(r.filename)
    ? r.site.php
    : undefined
}

/** Corrects the headers with which `serveFiles` has described a file. */
export function describeFile(r: ApacheRequest, headers: Headers): void {
  if (settingOf(r, 'omitsEtag')) headers.delete('etag')
  if (r.standsIn === 'variant') headers.set('content-location', encodeURIComponent(baseName(r.uri)))
  const sent = headers.get('content-type')
  if (sent === null) return
  const encodings = byExtension(r, 'encoding').join(', ')
  if (encodings && !headers.has('content-encoding')) headers.set('content-encoding', encodings)
  const languages = byExtension(r, 'language').join(', ') || settingOf(r, 'defaultLanguage')
  if (languages) headers.set('content-language', languages)

  const defaultCharset = settingOf(r, 'defaultCharset')
  if (!setsType(r) && defaultCharset === undefined) return
  const type = (setsType(r) && contentTypeOf(r)) || sent.replace(/;.*/, '')
  const ownCharset =
    r.forcedType || settingOf(r, 'forcedType') ? undefined : byExtension(r, 'charset').at(-1)
  const charset = ownCharset ?? (/^text\/(?:html|plain)$/.test(type) ? defaultCharset : undefined)
  if (charset)
    headers.set('content-type', `${type.replace(/; *charset=.*/, '')}; charset=${charset}`)
  else if (charset === '' || !sent.startsWith(`${type};`)) headers.set('content-type', type)
}
