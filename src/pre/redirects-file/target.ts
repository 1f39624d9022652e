import { splitTarget, type Target, type TargetStyle } from '../../rules/actions/target.ts'
import { hasParentSegment } from '../../rules/built-path.ts'
import { isLiteral, type Template } from '../../rules/template.ts'
import { configuredOrigin } from '../../url/origin.ts'
import { canonicalPath } from '../../url/path.ts'
import { refuse } from './types.ts'

/** Finds the placeholders in one pass, so that `:id` cannot eat into `:idx`. */
function templateOf(text: string, names: string[]): Template {
  if (!text.includes(':')) return [text]
  const pieces: (string | number)[] = []
  let copied = 0
  for (const { 0: found, index } of text.matchAll(/:[A-Za-z_][\w-]*/g)) {
    // A hyphen may be part of a name, or text after it, as in :year-:month.
    const fits = (name: string): boolean => `${found}-`.startsWith(`:${name}-`)
    const [name] = names.filter(fits).sort((a, b) => b.length - a.length)
    if (name) {
      pieces.push(text.slice(copied, index), names.indexOf(name))
      copied = index + 1 + name.length
    } else if (index === 0 || /[/=]/.test(text[index - 1] as string)) {
      refuse(
        `the source has no ${found === ':splat' ? '"*" for ":splat"' : `placeholder "${found}"`}: add it`,
      )
    }
  }
  return [...pieces, text.slice(copied)].filter((piece) => piece !== '')
}

export function parseTarget(text: string, names: string[], style: TargetStyle): Target {
  // A splat may follow the host directly: it starts the path.
  const [written = ''] = /^https?:\/\/[^/?#]*?(?=(?::splat)?(?:[/?#]|$))/i.exec(text) ?? []
  if (!written && !/^\/(?![/\\])/.test(text)) {
    refuse('start the target with one "/" or with "https://"')
  }
  const origin =
    written &&
    (configuredOrigin(written) ?? refuse('write the host of the target out, with no placeholder'))
  const { path, query, fragment } = splitTarget(text.slice(written.length))
  const canonical = canonicalPath(path) ?? refuse('write "%" as "%25"')
  if (names.length > 0 && hasParentSegment(path)) refuse('write the target without ".."')
  const template = templateOf(path.startsWith(':') ? path : canonical, names)
  return {
    origin: origin || undefined,
    path: template,
    isFinal: isLiteral(template),
    query: query === undefined ? undefined : templateOf(query, names),
    fragment: fragment === undefined ? undefined : templateOf(fragment, names),
    style,
  }
}
