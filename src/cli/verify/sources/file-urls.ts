// Gives the URLs that a file of the old site had. `--since` and an old build's folder both use it.
import { urlPathOf } from '../../../files/file-paths.ts'
import type { LoadedSite } from '../../site/types.ts'
import { INDEX_FILE, type SitePages } from '../site-pages.ts'

const INDEX_SCRIPT = /(?<=\/)(?:index|default)\.\w+$/i

/** The source of `/contact.php` is not published, but the old server ran it at that URL. */
export function urlsOfScript(file: string): string[] {
  const path = urlPathOf(file)
  return INDEX_SCRIPT.test(path) ? [path, path.replace(INDEX_SCRIPT, '')] : [path]
}

/** Returns a function that gives the URLs of a static file. `pages` is today's site, if known. */
export function createFileUrls(pages: SitePages | undefined): (file: string) => string[] {
  const current = pages && servesCleanUrls(pages.site) ? new Set(pages.files) : undefined
  return (file) => {
    const path = urlPathOf(file).replace(INDEX_FILE, '')
    // Visitors knew a removed page under both addresses, and each needs a redirect.
    const hasBoth = current && path.endsWith('.html') && !current.has(file)
    return hasBoth ? [path, path.slice(0, -'.html'.length)] : [path]
  }
}

/** Whether the site's platform serves `/a.html` at `/a` too. */
function servesCleanUrls({ layout, parts }: LoadedSite): boolean {
  const { platform, settings, serving } = layout
  if (serving.html === 'none') return false
  if (settings.html) return true
  if (platform === 'vercel')
    return parts.rules.some(({ set }) => /"cleanUrls":\s*true/.test(set.text))
  return platform === 'netlify' || platform === 'cloudflare'
}
