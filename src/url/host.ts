/** Lower case and without the scheme's default port, or undefined if the text is not a host. */
export function canonicalHost(text: string, scheme: string): string | undefined {
  const [, name, digits] = /^([\w.-]+|\[[\da-f:.]+\])(?::(\d*))?$/.exec(text.toLowerCase()) ?? []
  const port = Number(digits)
  if (port > 65535) return undefined
  return digits && port !== (scheme === 'https' ? 443 : 80) ? `${name}:${port}` : name
}

/** A canonical host without its port. */
export const hostname = (host: string): string => host.replace(/:\d+$/, '')

/** `a.test.` is the same host as `a.test`, written in full. */
export const withoutFinalDot = (host: string): string =>
  host.replace(/(?<=[^.])\.(?=(?::\d+)?$)/, '')

/** The name of a canonical host, as it is compared. */
export const comparableName = (host: string): string => withoutFinalDot(hostname(host))

export const isSameHost = (one: string, other: string): boolean =>
  one === other || withoutFinalDot(one) === withoutFinalDot(other)
