import { canonicalHost, hostname } from './host.ts'

/** A host as a person writes it in a setting, in lower case and Punycode, with any port kept. */
export function configuredHost(text: string): string | undefined {
  const [, name = '', port = ''] = /^([^\s/\\?#@%*]+?)(:\d+)?$/.exec(text) ?? []
  const ascii = URL.parse(`http://${name}:1`)?.hostname
  return ascii && canonicalHost(ascii + port, 'http') && ascii + port
}

/**
 * Tests a request's host against a configured one. Without a port it fits any port, and a `*`
 * stands for one label. Undefined if the text is no such pattern.
 */
export function hostMatcher(
  pattern: string,
): ((host: string, scheme: string) => boolean) | undefined {
  // The stand-in lets a pattern pass through the same checks as a host.
  const wanted = configuredHost(pattern.replace(/(?<=^|\.)\*(?=$|[.:])/g, '_any_'))
  if (!wanted) return undefined
  const labels = hostname(wanted).split('.')
  const port = wanted.slice(hostname(wanted).length)
  return (host, scheme) => {
    const name = hostname(host)
    if (port && canonicalHost(name + port, scheme) !== host) return false
    const sent = name.split('.')
    return (
      sent.length === labels.length &&
      labels.every((label, i) => (label === '_any_' ? sent[i] : label === sent[i]))
    )
  }
}

/** The origin of an http or https URL that is an origin and nothing more. */
export function configuredOrigin(text: string): string | undefined {
  const [, scheme, host = ''] = /^(https?):\/\/(.*)$/i.exec(text) ?? []
  return scheme && configuredHost(host) && URL.parse(text)?.origin
}
