// This folder has a file or a folder for each of Apache's modules. Each exports its directives, which
// config/load.ts lists, and the functions that request/pass.ts calls for its phases.
//
// This file has the directives of Apache's core.
import type { Rule } from '../../../rules/rule.ts'
import { bytesToText } from '../../../url/bytes.ts'
import { mergeSlashes, trimTrailingSlashes } from '../../../url/path.ts'
import { rejectRule } from '../../reading/invalid-rule.ts'
import {
  type Context,
  type Directives,
  listDirective,
  requireServerConfig,
} from '../config/context.ts'
import { hostNameOf } from '../config/references.ts'
import { checkAtEnd } from '../config/refusals.ts'
import type { Reader } from '../expressions/variables.ts'
import { parseStringExpression } from '../expressions/words.ts'
import { MASK, refuseEscape } from '../request/inserted-text.ts'
import { pathBelow } from '../request/paths.ts'
import type { ApacheRequest } from '../request/request.ts'
import type { Directive } from '../syntax/directives.ts'
import { splitWords, takeChoice, takeOnOff, takeWords } from '../syntax/words.ts'

export interface ErrorDocument {
  /** 'default' restores the built-in page. */
  kind: 'path' | 'url' | 'text' | 'default'
  read: Reader
  rule: Rule
}

const OPTION =
  /^([+-]?)(all|none|indexes|includes(?:noexec)?|followsymlinks|symlinksifownermatch|execcgi|multiviews|runscripts)$/

export const CORE_DIRECTIVES: Directives = {
  servername(args, context) {
    requireServerConfig(context)
    context.server.hostNames.unshift(hostNameOf(takeWords(args, 1, 1, 'ServerName example.com')[0]))
  },
  serveralias(args, context) {
    requireServerConfig(context)
    context.server.hostNames.push(...splitWords(args).map(hostNameOf))
  },
  sslengine(args, { server }) {
    server.usesTls = takeChoice(args, 'on', 'off', 'optional') === 'on'
  },
  documentroot(args, context, directive) {
    requireServerConfig(context)
    const [path] = takeWords(args, 1, 1, 'DocumentRoot /var/www/html')
    if (!path.startsWith('/')) rejectRule('the path is relative: write the whole path')
    context.server.documentRoot = trimTrailingSlashes(mergeSlashes(path))
    warnIfOutsideRoot(context.server.documentRoot, context, directive)
  },
  allowoverride(args, context) {
    requireServerConfig(context)
    context.section.allowsOverride = args.toLowerCase() !== 'none'
  },
  allowencodedslashes(args, context) {
    requireServerConfig(context)
    context.section.encodedSlashes = takeChoice(args, 'on', 'off', 'nodecode')
  },
  acceptpathinfo(args, { section }) {
    section.acceptsPathInfo = takeChoice(args, 'on', 'off', 'default') === 'on'
  },
  fileetag(args, { section }) {
    section.omitsEtag = args.toLowerCase() === 'none'
  },
  languagepriority(args, { section }) {
    section.languagePriority = splitWords(args.toLowerCase())
  },

  // Only MultiViews has an effect. Nothing is listed, linked or run here, whatever the options say.
  options(args, { section }) {
    const options = splitWords(args.toLowerCase()).map(
      (word) => OPTION.exec(word) ?? rejectRule(`"${word}" is no option: correct its spelling`),
    )
    const [first] = options
    const isWhole = !first?.[1]
    const rest = /^(?:all|none)$/.test(first?.[0] ?? '') ? [] : options
    if (rest.some(([, sign]) => !sign !== isWhole)) {
      rejectRule('only some options have a sign: write + or - before each of them, or before none')
    }
    if (isWhole) section.hasMultiViews = false
    for (const [, sign, name] of options)
      if (name === 'multiviews') section.hasMultiViews = sign !== '-'
  },

  errordocument(args, context, directive) {
    const [status, target = ''] = takeWords(args, 2, 2, 'ErrorDocument 404 /404.html')
    if (!/^[3-5]\d\d$/.test(status))
      rejectRule(`"${status}" is no error status: write one like 404`)
    const kind = kindOfDocument(target)
    // A redirect would hide the 401, so that no browser asks for the password. Apache ignores it too.
    if (kind === 'url' && status === '401') return
    const document = {
      kind,
      read: documentReader(kind, target),
      rule: listDirective(context, directive),
    }
    context.section.errorDocuments ??= new Map()
    context.section.errorDocuments.set(Number(status), document)
  },
}

function kindOfDocument(target: string): ErrorDocument['kind'] {
  if (target.toLowerCase() === 'default') return 'default'
  if (target.includes(' ')) return 'text'
  if (target.startsWith('/')) return 'path'
  return /^[a-z][a-z\d+.-]*:/i.test(target) ? 'url' : 'text'
}

/** Fills in the variables of a document's text or URL, so that they stay text in it. */
function documentReader(kind: ErrorDocument['kind'], target: string): Reader {
  const pieces = target.split(/(%\{(?:[^{}]|\{[^{}]*\})*\})/).map(parseStringExpression)
  const join = (r: ApacheRequest, convert: (value: string) => string): string =>
    pieces.map((read, i) => (i % 2 === 1 ? convert(read(r)) : read(r))).join('')
  const escapeHtml = (value: string): string =>
    value.replace(/[&<>"']/g, (character) => `&#${character.charCodeAt(0)};`)
  if (kind === 'text') return (r) => bytesToText(join(r, escapeHtml))
  return (r) => {
    const text = join(r, (value) => value)
    refuseEscape(r, { text, masked: join(r, (value) => MASK.repeat(value.length)) })
    return text
  }
}

export function errorDocumentFor(r: ApacheRequest, status: number): ErrorDocument | undefined {
  const section = r.sections.findLast(({ errorDocuments }) => errorDocuments?.has(status))
  const document = section?.errorDocuments?.get(status)
  return document?.kind === 'default' ? undefined : document
}

/** Lets `check` report a folder whose files the site does not have. */
export function warnIfOutsideRoot(path: string, context: Context, directive: Directive): void {
  checkAtEnd(context, directive, () => {
    const { root } = context.load.site
    if (pathBelow(root, path) !== undefined) return
    listDirective(context, directive, {
      kind: 'wrong-target',
      problem: `names a folder outside ${bytesToText(root)}, so its files get 404`,
      fix: 'Set the root option to a folder that holds both, and publish that folder',
    })
  })
}
