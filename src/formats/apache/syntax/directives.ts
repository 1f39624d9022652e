// This folder reads Apache's syntax, and knows no directive's meaning. This file turns a file into a
// tree of directives, and words.ts splits a directive's arguments.
import { checkRuleLimit } from '../../reading/rule-file.ts'

/** One line of a config, or a container such as `<Files a.txt>` with the lines inside it. */
export interface Directive {
  /** The name in lower case. A container's name starts with `<`, as in `<files`. */
  name: string
  /** The text after the name, without a container's closing `>`. */
  args: string
  /** The line as it was written, with continued lines joined. */
  text: string
  line: number
  children: Directive[] | undefined
  /** Set if the brackets of containers do not add up here, so the file's structure is unknown. */
  syntaxError?: string
}

const MAX_DEPTH = 64

/** Parses a file. `fileName` is for error messages. */
export function parseDirectives(source: string, fileName: string): Directive[] {
  const top: Directive[] = []
  const open: Directive[] = []
  let siblings = top
  const lines = source.split(/\r\n?|\n/)
  let count = 0
  for (let index = 0; index < lines.length; index++) {
    const line = index + 1
    let text = lines[index] as string
    if (text.endsWith('\\')) {
      const parts: string[] = []
      for (; text.endsWith('\\'); text = lines[++index] ?? '') parts.push(text.slice(0, -1))
      text = parts.join('') + text
    }
    text = text.trim()
    if (text === '' || text[0] === '#') continue
    checkRuleLimit(fileName, ++count)

    const directive = parseLine(text, line)
    if (directive.name.startsWith('</')) {
      if (open.at(-1)?.name === `<${directive.name.slice(2)}`) open.pop()
      else top.push({ ...directive, syntaxError: strayEnd(open.at(-1)) })
    } else {
      siblings.push(directive)
      if (!directive.children) continue
      if (open.push(directive) > MAX_DEPTH) {
        const syntaxError = `it is nested more than ${MAX_DEPTH} deep: flatten the containers`
        return [{ ...directive, syntaxError }]
      }
    }
    siblings = open.at(-1)?.children ?? top
  }
  // Apache lets the end of the file close an `<IfModule>`, and real files depend on that.
  const unclosed = open.find(({ name }) => name !== '<ifmodule')
  if (unclosed) unclosed.syntaxError ??= `it is never closed: add ${closingTagOf(unclosed)}`
  return top
}

function parseLine(text: string, line: number): Directive {
  const isTag = text[0] === '<'
  const nameEnd = text.search(isTag ? /[ \t>]/ : /[ \t]/)
  const name = (nameEnd < 0 ? text : text.slice(0, nameEnd)).toLowerCase()
  const argsEnd = isTag ? text.lastIndexOf('>') : text.length
  const args = text.slice(name.length, Math.max(argsEnd, name.length)).trim()
  const directive: Directive = { name, args, text, line, children: isTag ? [] : undefined }
  if (argsEnd < 0) directive.syntaxError = 'it has no ">": add one at the end of the line'
  return directive
}

const closingTagOf = ({ text, name }: Directive): string => `</${text.slice(1, name.length)}>`

const strayEnd = (open: Directive | undefined): string =>
  open
    ? `the container of line ${open.line} is still open: write ${closingTagOf(open)} first`
    : 'it closes nothing: remove it'

/** Yields the directives and everything inside them. */
export function* everyDirective(directives: readonly Directive[]): Generator<Directive> {
  for (const directive of directives) {
    yield directive
    if (directive.children) yield* everyDirective(directive.children)
  }
}
