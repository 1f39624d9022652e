// The published files of a site, and the URL at which each is served. `--since`, `--links` and the
// suggestions all start from these.
import { join } from 'node:path'
import { urlPathOf } from '../../files/file-paths.ts'
import { addressesOf } from '../../files/pages.ts'
import { fail } from '../errors.ts'
import type { LoadedSite, Publishing, Site } from '../site/types.ts'
import { followRedirects, type Outcome } from './follow.ts'
import type { Requester } from './requesters.ts'

export class SitePages {
  readonly site: LoadedSite
  readonly publishing: Publishing
  readonly requester: Requester
  #files: string[] | undefined

  /** Returns undefined if the site has no published folder. */
  static of(site: Site, requester: Requester): SitePages | undefined {
    const publishing = (site as Partial<LoadedSite>).parts?.publishing
    return publishing && new SitePages(site as LoadedSite, publishing, requester)
  }

  private constructor(site: LoadedSite, publishing: Publishing, requester: Requester) {
    this.site = site
    this.publishing = publishing
    this.requester = requester
  }

  /** The paths of the published files, such as `/my notes/index.html`. */
  get files(): string[] {
    this.#files ??= this.publishing.listing().paths
    return this.#files
  }

  diskPathOf(file: string): string {
    return join(this.publishing.folder, file)
  }

  /** Requests a path of the site, and follows its redirects. */
  follow(path: string, origin: string = this.requester.origin): Promise<Outcome> {
    const url = new URL(origin + path)
    const oldUrl = { url, expected: undefined, goneStatus: undefined }
    return followRedirects(this.requester, oldUrl, Infinity)
  }

  /**
   * Returns the path at which a file is served without a redirect. Platforms differ in that, so the
   * site is asked. If it serves several, one that ends like `model` is preferred.
   */
  async findAddress(file: string, model = ''): Promise<string | undefined> {
    const [ownPath, ...others] = addressesOf(file).map(urlPathOf) as [string, ...string[]]
    const isIndex = INDEX_FILE.test(file)
    // The usual address comes first: `/d/` for a folder's index, and `/a` for `/a.html`.
    const addresses = isIndex ? [...others.slice(1).reverse(), ownPath] : [...others, ownPath]
    const alike = addresses.filter((address) => model && endingOf(address) === endingOf(model))
    for (const address of new Set([...alike, ...addresses])) {
      const { verdict, hops } = await this.follow(address)
      if (hops.length === 1 && (verdict === 'arrived' || verdict === 'guarded')) return address
    }
    return undefined
  }
}

/** Stops the command if a flag needs the published folder and the site has none. */
export const requirePages = (pages: SitePages | undefined, flag: string): SitePages =>
  pages ??
  fail(
    `${flag} needs the site's published folder. Build the site, or name the folder with --files DIR`,
  )

export const INDEX_FILE: RegExp = /(?<=\/)index\.html?$/

const endingOf = (path: string): string => /\/$|(?:\/index)?\.html?$/.exec(path)?.[0] ?? ''
