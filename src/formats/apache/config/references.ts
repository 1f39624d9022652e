// Tells the command what a config refers to, before the config is loaded.
import { everyDirective, parseDirectives } from '../syntax/directives.ts'
import { splitWords } from '../syntax/words.ts'

export interface References {
  /** The arguments of `Include` and `IncludeOptional`. They may be folders or have wildcards. */
  includes: string[]
  /** The files of `AuthUserFile` and `AuthGroupFile`. They must never be published. */
  passwordFiles: string[]
  /** The text files of `RewriteMap`. */
  mapFiles: string[]
  /** Each `DocumentRoot`, in order. */
  documentRoots: string[]
  /** The names from `ServerName` and `ServerAlias`, in lower case. They may have wildcards. */
  hosts: string[]
}

/** Each file's name is the key under which the `includes` option must hold it. */
export function findReferences(source: string): References {
  const directives = [...everyDirective(parseDirectives(source, 'Apache config'))]
  const wordsOf = (...names: string[]): string[] => [
    ...new Set(
      directives.filter(({ name }) => names.includes(name)).flatMap(({ args }) => splitWords(args)),
    ),
  ]
  return {
    includes: wordsOf('include', 'includeoptional'),
    passwordFiles: wordsOf('authuserfile', 'authgroupfile').filter((name) => name !== '/dev/null'),
    mapFiles: wordsOf('rewritemap').flatMap((word) => /^txt:(.+)/i.exec(word)?.[1] ?? []),
    documentRoots: wordsOf('documentroot'),
    hosts: [...new Set(wordsOf('servername', 'serveralias').map(hostNameOf))],
  }
}

/** `ServerName` may have a scheme and a port. */
export const hostNameOf = (written: string): string =>
  written.toLowerCase().replace(/^\w+:\/\/|:\d+$/g, '')
