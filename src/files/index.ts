export { memoryFiles } from './memory.ts'
export { type ServeFilesOptions, serveFiles } from './serve.ts'
export { type StaticFilesOptions, staticFiles } from './static.ts'
export type { Files, StoredFile } from './types.ts'
