// Conditions on any part of a request that a template can name, and on the client's address.
import { textToPath } from '../../url/encode.ts'
import { type IpRange, inRange, parseEndpoint } from '../../url/ip.ts'
import type { Regex } from '../regex/compile.ts'
import { copyOf } from '../scope.ts'
import { asText, fill, type Template, type Value } from '../template.ts'
import type { Condition } from './condition.ts'

export const valueIn = (value: Value, wanted: readonly Template[]): Condition => ({
  test(scope): boolean {
    const text = asText(value, scope)
    return wanted.some((template) => fill(template, scope, asText) === text)
  },
})

/** `slots` says, for each group of the pattern, where its capture goes. */
export const valueRegex = (value: Value, regex: Regex, slots: number[][]): Condition => ({
  test(scope): boolean {
    const match = regex.find(asText(value, scope), 0)
    if (!match) return false
    const captures = copyOf(scope.captures)
    slots.forEach((slotsOfGroup, group) => {
      for (const slot of slotsOfGroup) captures[slot] = textToPath(match[group] ?? '')
    })
    scope.captures = captures
    return true
  },
})

/** A client whose address is not known is in no range. */
export const clientIn = (ranges: readonly IpRange[]): Condition => ({
  test({ c }): boolean {
    const ip = parseEndpoint(c.clientIp ?? '')
    return ip !== undefined && ranges.some((range) => inRange(ip, range))
  },
})
