/** `URL.parse`, which Node before 20.18 and older Workers lack. */
export function parseUrl(text: string | URL, base?: string): URL | undefined {
  try {
    return new URL(text, base)
  } catch {
    return undefined
  }
}
