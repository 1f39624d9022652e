import { gzipSync } from 'node:zlib'
import { buildSync } from 'esbuild'
import { root } from './tools.js'

/** `import { Router }` has to stay below this many bytes. */
export const CORE_BUDGET = 6400

export const minified = (contents) =>
  buildSync({
    stdin: { contents, resolveDir: root },
    bundle: true,
    minify: true,
    format: 'esm',
    write: false,
  }).outputFiles[0].text

export const gzippedSize = (contents) => gzipSync(minified(contents), { level: 9 }).length
