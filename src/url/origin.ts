import { canonicalHost } from './host.ts'
import { parseUrl } from './parse.ts'

/** A host as a person writes it in a setting, in lower case and Punycode, with any port kept. */
export function configuredHost(text: string): string | undefined {
  const [, name = '', port = ''] = /^([^\s/\\?#@%*]+?)(:\d+)?$/.exec(text) ?? []
  const ascii = parseUrl(`http://${name}:1`)?.hostname
  return ascii && canonicalHost(ascii + port, 'http') && ascii + port
}

/** The origin of an http or https URL that is an origin and nothing more. */
export function configuredOrigin(text: string): string | undefined {
  const [, scheme, host = ''] = /^(https?):\/\/(.*)$/i.exec(text) ?? []
  return scheme && configuredHost(host) && parseUrl(text)?.origin
}
