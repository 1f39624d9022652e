import { readFileSync } from 'node:fs'
import { root } from './tools.js'

/** The source file of each export path. deno.json holds the one list. */
export const entries = JSON.parse(readFileSync(`${root}deno.json`, 'utf8')).exports

export const nameOf = (path) => (path === '.' ? 'index' : path.slice(2))
