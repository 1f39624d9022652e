// Recognises a fallback page, such as a single-page app's shell, which a site sends with status 200
// for any path. The site is asked for a path that cannot exist. A URL that gets the same page as
// that path has no page of its own.

/** Identifies the HTML page that a URL gets with status 200, or is undefined if it gets none. */
export type PageId = string | undefined

export const MISSING_NAME = 'preroute-verify-no-such-page'

/** The limit keeps the extra requests few. Further folders are compared only with the root. */
const MAX_PROBES = 100

/**
 * Creates the test. `identifyPage` requests a made-up URL in a folder. `identifyOwnPage` identifies the page
 * that `url` got, and is called only if the site has a fallback there.
 */
export function createFallbackProbe(
  identifyPage: (url: URL, folder: string) => Promise<PageId>,
): (url: URL, identifyOwnPage: () => Promise<PageId> | PageId) => Promise<boolean> {
  const probes = new Map<string, Promise<PageId>>()

  function probe({ origin, pathname }: URL, folder: string): Promise<PageId> | undefined {
    // A site may redirect to add or remove a final slash, so the probe ends as the URL does.
    const href = origin + folder + MISSING_NAME + (pathname.endsWith('/') ? '/' : '')
    const mayProbe = probes.size < MAX_PROBES * (folder === '/' ? 2 : 1)
    if (!probes.has(href) && mayProbe) probes.set(href, identifyPage(new URL(href), folder))
    return probes.get(href)
  }

  return async (url, identifyOwnPage) => {
    const fallbacks: string[] = []
    for (const folder of foldersAbove(url.pathname)) {
      const page = await probe(url, folder)
      if (page !== undefined) fallbacks.push(page)
    }
    return fallbacks.length > 0 && fallbacks.includes((await identifyOwnPage()) ?? '')
  }
}

/**
 * Returns `/` and `/app/` for `/app/a/b`, since an app may live in a folder. For `/app/` it returns
 * only `/`, because a folder's fallback is usually that folder's own page.
 */
function foldersAbove(path: string): string[] {
  const [, first, second] = path.replace(/\/index(?:\.html?)?$/, '/').split('/')
  if (!first) return []
  return second ? ['/', `/${first}/`] : ['/']
}

export const isHtmlPage = ({ status, headers }: Response): boolean =>
  status === 200 && /^text\/html\b/i.test(headers.get('content-type') ?? '')
