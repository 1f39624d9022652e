// `autoindex`: a page of links to what is in a folder.
import { LISTING_TYPE, listingPage, namesInFolder } from '../../web-server/listing.ts'
import { bytesResponse } from '../response/status.ts'
import type { NginxScope } from '../scope.ts'

/** Returns undefined if the folder may not be listed, or if the source cannot list its files. */
export function listFolder(scope: NginxScope, sitePath: string): Response | undefined {
  const { files, block, c } = scope
  if (!block.settings.listsFolders || !files?.list || c.method === 'POST') return undefined
  const page = listingPage(scope.uri, namesInFolder(files, sitePath))
  return bytesResponse(scope.errorStatus || 200, page, LISTING_TYPE)
}
