// The directives of Apache's core that name a server, or set an option for a folder.
import { bytesToText } from '../../../url/bytes.ts'
import { trimTrailingSlashes } from '../../../url/path.ts'
import { rejectRule } from '../../reading/invalid-rule.ts'
import {
  type Context,
  type Directives,
  listDirective,
  requireServerConfig,
} from '../config/context.ts'
import { hostNameOf } from '../config/references.ts'
import { checkAtEnd } from '../config/refusals.ts'
import { normalizePath, pathBelow } from '../request/paths.ts'
import type { Directive } from '../syntax/directives.ts'
import { splitWords, takeChoice, takeWords } from '../syntax/words.ts'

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
    context.server.documentRoot = trimTrailingSlashes(normalizePath(path) ?? '/')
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

  // Only MultiViews and Indexes have an effect. Nothing is linked or run here, whatever the options say.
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
    if (isWhole) Object.assign(section, { hasMultiViews: false, listsFolders: false })
    for (const [, sign, name] of options) {
      if (name === 'multiviews') section.hasMultiViews = sign !== '-'
      if (name === 'indexes' || name === 'all') section.listsFolders = sign !== '-'
    }
  },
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
