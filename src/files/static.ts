import { aName, either } from '../config/expectations.ts'
import { invalid } from '../config/invalid.ts'
import { checkOptions } from '../config/options.ts'
import { isWorkerd } from '../runtime/platform.ts'
import { bindingFiles } from './binding.ts'
import { folderFiles } from './folder.ts'
import type { Files } from './types.ts'

export interface StaticFilesOptions {
  /** For Deno, Bun and Node. A relative one starts at the working directory. */
  directory?: string | URL
  /** The name of the assets binding, for Workers. */
  binding?: string
}

/**
 * A site's files: the assets binding on Workers, and the directory elsewhere.
 * @example staticFiles({ directory: 'public', binding: 'ASSETS' })
 */
export function staticFiles(options: StaticFilesOptions): Files {
  checkOptions('staticFiles', options, {
    directory: either(aName, [(value) => value instanceof URL, 'a file: URL']),
    binding: aName,
  })
  const { directory, binding } = options
  if (directory && !isWorkerd()) return folderFiles(directory)
  if (binding) return bindingFiles(binding)
  const mend = directory
    ? `Workers has no disk. Add binding: "ASSETS", and the same under [assets] in wrangler's config`
    : 'give a directory, a binding or both'
  return invalid('staticFiles options', options, mend)
}
